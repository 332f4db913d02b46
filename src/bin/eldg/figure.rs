//! The solution as a figure with axes: a colour map and its bar in 2D, a curve in 1D.

use eldg::{Error, Field, Picture, Simulation};

use crate::canvas::{Canvas, Colour, INK, LETTER_HEIGHT, LETTER_WIDTH, MAX_COLOURS, shades};
use crate::csv::second_coordinate;

/// The plot's top left corner, its longer side and the margin around it, in pixels.
const CORNER: [usize; 2] = [120, 50];
const SIDE: usize = 800;
const BOTTOM_MARGIN: usize = 70;
const TICK: usize = 6;
const BAR_GAP: usize = 24;
const BAR_WIDTH: usize = 22;
/// One for each field.
const CURVES: [Colour; 8] = [
    [29, 94, 190],
    [200, 50, 50],
    [20, 140, 90],
    [140, 70, 180],
    [0, 150, 170],
    [140, 100, 40],
    [210, 80, 160],
    [90, 90, 90],
];
const EXACT: Colour = [230, 140, 40];

/// The range of values that earlier frames were drawn for, which keeps a film's scale steady.
type ValueRange = Option<[f64; 2]>;

/// Draws the pictures of one run.
#[derive(Clone)]
pub struct Plotter {
    /// The one field to draw. Otherwise it is the main one in 2D, and all of them in 1D.
    field: Option<String>,
    scale: ValueRange,
}

impl Plotter {
    pub fn new(field: Option<String>) -> Self {
        Self { field, scale: None }
    }

    pub fn draw(&mut self, simulation: &Simulation) -> Result<Canvas, Error> {
        let fields = match &self.field {
            Some(name) => vec![simulation.field(name)?],
            None => simulation.fields().collect(),
        };
        draw(simulation, &fields, &mut self.scale)
    }
}

fn draw(simulation: &Simulation, fields: &[Field], scale: &mut ValueRange) -> Result<Canvas, Error> {
    let domain = simulation.domain();
    let size = match domain[..] {
        [x, y] => {
            // The plot has the domain's aspect ratio, within limits that keep it legible. A shape is distorted less.
            let [flattest, tallest] = if simulation.has_triangles() { [0.15, 4.0] } else { [0.4, 1.5] };
            let aspect = ((y[1] - y[0]) / (x[1] - x[0])).clamp(flattest, tallest);
            [aspect.recip(), aspect].map(|fraction| (SIDE as f64 * fraction.min(1.0)) as usize)
        }
        _ => [SIDE, SIDE * 5 / 8],
    };
    let right_margin = if domain.len() == 2 { BAR_GAP + BAR_WIDTH + CORNER[0] } else { 50 };
    let mut canvas = Canvas::new(CORNER[0] + size[0] + right_margin, CORNER[1] + size[1] + BOTTOM_MARGIN);

    let [right, bottom] = [CORNER[0] + size[0], CORNER[1] + size[1]];
    let (range, name) = match domain.get(1) {
        Some(&range) => {
            draw_map(&mut canvas, fields[0], size, scale)?;
            if simulation.scenario().fields().ne(["u"]) || fields[0].index() > 0 {
                // It starts under the bar, unless it would then run off the picture.
                let name = fields[0].spelled_name();
                let start = (right + BAR_GAP)
                    .min((right + right_margin).saturating_sub((name.len() + 1) * LETTER_WIDTH));
                canvas.text(&name, [start, bottom + 2 * LETTER_HEIGHT], 0.0, INK);
            }
            (range, second_coordinate(simulation).into())
        }
        None => (
            draw_curves(&mut canvas, simulation, fields, size, scale),
            if let [only] = fields { only.spelled_name() } else { String::new() },
        ),
    };
    canvas.frame(CORNER, size);
    label_rows(&mut canvas, range, CORNER[0] - 1 - TICK, size[1], true);
    canvas.text(&name, [LETTER_WIDTH, CORNER[1] + size[1] / 2], 0.0, INK);

    for (fraction, label) in ticks(domain[0]) {
        let x = CORNER[0] + (fraction * (size[0] - 1) as f64).round() as usize;
        canvas.fill([x, bottom], [1, TICK], |_, _| INK);
        canvas.text(&label, [x, bottom + LETTER_HEIGHT], 0.5, INK);
    }
    canvas.text("x", [CORNER[0] + size[0] / 2, bottom + 2 * LETTER_HEIGHT + TICK], 0.5, INK);
    canvas.text(&title(simulation), [CORNER[0], CORNER[1] / 2], 0.0, INK);
    Ok(canvas)
}

fn title(simulation: &Simulation) -> String {
    let degree =
        simulation.scenario().polynomial_degree().map_or(String::new(), |degree| format!("P{degree} "));
    let cells: Vec<_> = simulation.cells().iter().map(ToString::to_string).collect();
    let scheme = simulation.scenario().scheme_name().to_uppercase();
    let kind = simulation.cell_name();
    // The time comes last, so that the rest does not move between frames.
    format!("{degree}{scheme}, {} {kind}, t = {}", cells.join(" x "), short(simulation.time(), 5))
}

/// What lies outside a shape: a grey that no colour map has.
const OUTSIDE: [u8; 3] = [190; 3];

fn draw_map(
    canvas: &mut Canvas,
    field: Field,
    size: [usize; 2],
    scale: &mut ValueRange,
) -> Result<(), Error> {
    let colour = |rgba: &[u8]| if rgba[3] == 0 { OUTSIDE } else { [rgba[0], rgba[1], rgba[2]] };
    let Picture { pixels, ends, colours, .. } = field.steady_picture(size[0], size[1], scale)?;
    canvas.colours =
        (0..MAX_COLOURS).map(|n| colour(&colours[n * (colours.len() - 1) / (MAX_COLOURS - 1)])).collect();
    canvas.fill(CORNER, size, |column, row| colour(&pixels[4 * (row * size[0] + column)..]));

    let (corner, bar) = ([CORNER[0] + size[0] + BAR_GAP, CORNER[1]], [BAR_WIDTH, size[1]]);
    canvas.fill(corner, bar, |_, row| colour(&colours[(size[1] - 1 - row) * colours.len() / size[1]]));
    canvas.frame(corner, bar);
    label_rows(canvas, ends, corner[0] + BAR_WIDTH + 1, size[1], false);
    Ok(())
}

/// Draws each cell's polynomial over the exact solution, and returns the range of the vertical axis.
fn draw_curves(
    canvas: &mut Canvas,
    simulation: &Simulation,
    fields: &[Field],
    size: [usize; 2],
    scale: &mut ValueRange,
) -> [f64; 2] {
    let points = (SIDE / simulation.cells()[0]).max(4);
    let curves: Vec<_> = fields.iter().map(|field| field.curve(points)).collect();
    let exact = curves.iter().flat_map(|curve| &curve.exact).map(|exact| (exact, EXACT));
    let lines: Vec<_> = exact
        .chain(
            curves
                .iter()
                .zip(fields)
                .map(|(curve, field)| (&curve.value, CURVES[field.index() % CURVES.len()])),
        )
        .collect();
    let values = lines.iter().flat_map(|line| line.0).filter(|value| value.is_finite());
    let widened = |[low, high]: [f64; 2], &value: &f64| [low.min(value), high.max(value)];
    let [low, high] = *scale.insert(values.fold(scale.unwrap_or([f64::MAX, f64::MIN]), widened));
    canvas.colours = fields
        .iter()
        .map(|field| CURVES[field.index() % CURVES.len()])
        .chain([EXACT])
        .flat_map(shades)
        .collect();
    let magnitude = low.abs().max(high.abs());
    let margin = if high - low > 1e-12 * magnitude { 0.06 * (high - low) } else { magnitude.max(1e-300) };
    let (domain, range) = (simulation.domain()[0], [low - margin, high + margin]);

    let place = |x: f64, value: f64| {
        let fractions =
            [(x - domain[0]) / (domain[1] - domain[0]), (range[1] - value) / (range[1] - range[0])];
        [0, 1].map(|axis| CORNER[axis] as f64 + fractions[axis].clamp(0.0, 1.0) * size[axis] as f64)
    };
    for &(values, colour) in &lines {
        // Nothing joins two cells, so that jumps show.
        for index in (1..values.len()).filter(|index| index % points != 0) {
            let [from, to] = [index - 1, index].map(|index| place(curves[0].x[index], values[index]));
            canvas.line(from, to, colour);
        }
    }
    for (row, field) in fields.iter().enumerate().filter(|_| fields.len() > 1) {
        let place = [CORNER[0] + size[0] - TICK, CORNER[1] + (row + 1) * LETTER_HEIGHT];
        canvas.text(&field.spelled_name(), place, 1.0, CURVES[field.index() % CURVES.len()]);
    }
    if lines.len() > fields.len() {
        canvas.text("exact", [CORNER[0] + size[0], CORNER[1] / 2], 1.0, EXACT);
    }
    range
}

/// Marks a vertical scale with ticks that start at the column `x`, labelled on their left or right.
fn label_rows(canvas: &mut Canvas, range: [f64; 2], x: usize, height: usize, on_left: bool) {
    for (fraction, label) in ticks(range) {
        let y = CORNER[1] + ((1.0 - fraction) * (height - 1) as f64).round() as usize;
        canvas.fill([x, y], [TICK, 1], |_, _| INK);
        let (x, anchor) = if on_left { (x - TICK, 1.0) } else { (x + 2 * TICK, 0.0) };
        canvas.text(&label, [x, y], anchor, INK);
    }
}

/// The multiples of 1, 2 or 5 times a power of ten in a range, each as a fraction of the range and a label.
fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    const MAX_TICKS: u8 = 8;
    let min_spacing = (high - low) / f64::from(MAX_TICKS - 1);
    let power = 10f64.powf(min_spacing.log10().floor());
    let spacing =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|spacing| *spacing >= min_spacing);
    let spacing = spacing.unwrap_or(10.0 * power);
    let digits = ((low.abs().max(high.abs()) / spacing).log10().ceil() as usize).min(15) + 1;
    (0..MAX_TICKS)
        .map(|index| ((low / spacing - 1e-9).ceil() + f64::from(index)) * spacing)
        .map(|value| ((value - low) / (high - low), short(value, digits)))
        .filter(|(fraction, _)| (-1e-6..=1.0 + 1e-6).contains(fraction))
        .collect()
}

/// A number rounded to so many significant digits, with an exponent only if it is far from 1.
fn short(value: f64, digits: usize) -> String {
    let rounded = eldg_formula::text::significant(value, digits) + 0.0;
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::ticks;

    fn labels(range: [f64; 2]) -> Vec<String> {
        ticks(range).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_tell_neighbours_apart() {
        assert_eq!(labels([-3.2, 3.2]), ["-3", "-2", "-1", "0", "1", "2", "3"]);
        assert_eq!(labels([0.0, 0.6]), ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6"]);
        assert_eq!(labels([0.0, 1.1e-9]), ["0", "2e-10", "4e-10", "6e-10", "8e-10", "1e-9"]);
        assert_eq!(labels([1000.0, 1000.016]), ["1000", "1000.005", "1000.01", "1000.015"]);
    }

    #[test]
    fn a_range_with_no_width_or_no_end_has_no_ticks() {
        assert!(labels([1.0, 1.0]).is_empty());
        assert!(labels([f64::MIN, f64::MAX]).is_empty());
    }
}
