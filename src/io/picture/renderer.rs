//! The page's 2D pictures of the solution, the true solution or the error. The runs of a race share one colour scale.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "natively only the tests use it"))]

use serde::{Deserialize, Serialize};

use super::field::EVERYTHING;
use super::palette::Palette;
use super::scale::{Scale, is_truly_negative, widened};
use super::{Samples, field};
use crate::Error;
use crate::analysis::view::overlays::truth_on_grid;
use crate::run::View;

/// A value is marked once it is outside the range by this fraction of it. Less would speckle every smooth run.
const MARK_TOLERANCE: f64 = 0.01;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Subject {
    #[default]
    Solution,
    /// The solution less the true one.
    Error,
    Truth,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Style {
    subject: Subject,
    colours: Palette,
    /// Colour by the logarithm of the magnitude.
    log: bool,
    contours: bool,
    /// Subtract each row's mean, which uncovers a small wave on a large background.
    ripple: bool,
    /// Mark the values that have left the range of the data.
    marks: bool,
    /// The values at the ends of the colour map, if the user has set them.
    range: Option<[f64; 2]>,
    /// The range that the run has needed so far. The scale keeps it until the field outgrows it.
    so_far: Option<[f64; 2]>,
}

/// How to read a picture.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Legend {
    /// The values at the ends of the colour bar, or their logarithms.
    ends: [f64; 2],
    /// The colours of the values below and above the data's range, if the picture has any.
    marks: [Option<[u8; 4]>; 2],
    /// The sample of the largest magnitude, as `[x, y, value]`.
    peak: [f64; 3],
}

pub(crate) struct Drawing {
    /// RGBA, top row first.
    pub(crate) pixels: Vec<u8>,
    pub(crate) width: usize,
    pub(crate) colours: Vec<u8>,
    pub(crate) legend: Legend,
}

/// Draws a frame. It remembers nothing of earlier ones, so that a moment looks the same however it was reached.
#[derive(Default)]
pub(crate) struct Renderer {
    waiting: Vec<Sampled>,
}

/// What `add` has sampled.
struct Sampled {
    samples: Samples,
    range: [f64; 2],
    peak: [f64; 3],
    /// It has negative values that are not just an undershoot.
    has_negatives: bool,
}

/// A scale with these ends. A logarithmic one whose low end is not positive spans its usual decades.
fn scale_between([low, high]: [f64; 2], palette: Palette, log: bool) -> Scale {
    let usual = Scale::new([low, high], palette, log);
    match log {
        false => Scale { ends: [low, high], ..usual },
        true if low > 0.0 => Scale { ends: [low.log10(), high.log10()], ..usual },
        true => usual,
    }
}

/// The ends and the RGBA colours of the automatic scale for a range of values.
#[cfg(target_arch = "wasm32")]
pub(crate) fn colour_bar(range: [f64; 2]) -> ([f64; 2], Vec<u8>) {
    let scale = Scale::new(range, Palette::Auto, false).reaching(range[0]);
    (scale.ends, scale.palette.table().as_flattened().to_vec())
}

/// Turns samples of the solution into those of `subject`, which is zero where it is not known.
fn convert_to_subject(samples: &mut Samples, run: &View, subject: Subject) {
    let combine: fn(f64, f64) -> f64 = match subject {
        Subject::Solution => return,
        Subject::Error => |value, truth| value - truth,
        Subject::Truth => |_, truth| truth,
    };
    let truth = truth_on_grid(run, &samples.x, &samples.y).unwrap_or_default();
    for (index, value) in samples.values.iter_mut().enumerate().filter(|(_, value)| !value.is_nan()) {
        *value =
            truth.get(index).filter(|truth| truth.is_finite()).map_or(0.0, |&truth| combine(*value, truth));
    }
}

fn find_peak(Samples { x, y, values }: &Samples) -> [f64; 3] {
    let is_larger =
        |next: usize, best: usize| values[next].abs() > values[best].abs() || values[best].is_nan();
    let larger = |best: usize, next: usize| if is_larger(next, best) { next } else { best };
    let place = (0..values.len()).fold(0, larger);
    [x[place % x.len()], y[place / x.len()], values[place]]
}

impl Renderer {
    /// Samples one run for the next frame.
    pub(crate) fn add(&mut self, run: &View, [width, height]: [usize; 2], style: Style) -> Result<(), Error> {
        let mut samples = Samples::of(run, width, height)?;
        convert_to_subject(&mut samples, run, style.subject);
        if style.ripple && style.subject != Subject::Error {
            for row in samples.values.chunks_mut(width) {
                let inside = || row.iter().filter(|value| !value.is_nan());
                let mean = inside().sum::<f64>() / inside().count() as f64;
                row.iter_mut().for_each(|value| *value -= mean);
            }
        }
        let (range, mut peak) = (samples.range(), find_peak(&samples));
        // A DG error is largest towards a cell's corners, which pixels can miss. The L∞ error samples it there too.
        if style.subject == Subject::Error
            && let Some([x, y]) = run.mesh.corner_samples(width * height)
        {
            let mut corners = Samples::at(run, x, y);
            convert_to_subject(&mut corners, run, Subject::Error);
            let at_corners = find_peak(&corners);
            peak = if at_corners[2].abs() > peak[2].abs() { at_corners } else { peak };
        }
        let has_negatives = is_truly_negative(range, run.field.range_of_means()[0]);
        self.waiting.push(Sampled { samples, range, peak, has_negatives });
        Ok(())
    }

    /// Colours all that was added, on one scale. `kept` is the range that the true solution stays in, if any.
    pub(crate) fn finish(&mut self, style: Style, kept: Option<[f64; 2]>) -> Vec<Drawing> {
        let fields = std::mem::take(&mut self.waiting);
        let join = |[low, high]: [f64; 2], [min, max]: [f64; 2]| [low.min(min), high.max(max)];
        let now = fields.iter().map(|field| field.range).reduce(join).unwrap_or_default();
        let (scale, unmarked) = match style {
            Style { range: Some(range), .. } => (scale_between(range, style.colours, style.log), EVERYTHING),
            Style { subject: Subject::Error, colours: Palette::Auto, log: false, .. } => {
                (Scale::new(now, Palette::Diverging, false), EVERYTHING)
            }
            Style { subject: Subject::Error, .. } | Style { ripple: true, .. } => {
                (Scale::new(now, style.colours, style.log).reaching(now[0]), EVERYTHING)
            }
            _ => Self::steady_scale(now, style, kept, fields.iter().any(|field| field.has_negatives)),
        };
        let draw = |Sampled { samples, range: [low, high], peak, .. }| {
            let (width, [below, above]) = (samples.x.len(), scale.palette.marks());
            Drawing {
                pixels: field::draw(&samples, scale, unmarked, style.contours),
                width,
                colours: scale.palette.table().as_flattened().to_vec(),
                legend: Legend {
                    ends: scale.ends,
                    marks: [(low < unmarked[0]).then_some(below), (high > unmarked[1]).then_some(above)],
                    peak,
                },
            }
        };
        fields.into_iter().map(draw).collect()
    }

    /// The scale, and the range of values that are not marked.
    fn steady_scale(
        now: [f64; 2],
        style: Style,
        kept: Option<[f64; 2]>,
        has_negatives: bool,
    ) -> (Scale, [f64; 2]) {
        let kept = kept.filter(|[low, high]| high - low > 1e-9 * low.abs().max(high.abs()));
        // A jump overshoots by less than its height. Beyond that the run is blowing up, and the scale follows.
        let holds = |&[low, high]: &[f64; 2]| now[0] >= 2.0 * low - high && now[1] <= 2.0 * high - low;
        let range = kept.filter(holds).unwrap_or_else(|| widened(style.so_far, now));
        let mut scale = Scale::new(range, style.colours, style.log);
        if kept == Some(range) && !style.log && scale.palette != Palette::Diverging {
            scale.ends = range;
        } else if has_negatives {
            scale = scale.reaching(range[0]);
        }
        let unmarked = match kept {
            _ if !style.marks || style.log => EVERYTHING,
            Some([low, high]) => [low - MARK_TOLERANCE * (high - low), high + MARK_TOLERANCE * (high - low)],
            // A density's undershoot is off the scale, and would pass for zero.
            None if scale.ends[0] == 0.0 => [-MARK_TOLERANCE * scale.ends[1], f64::INFINITY],
            None => EVERYTHING,
        };
        (scale, unmarked)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Simulation;
    use crate::analysis::view::overlays::kept_range;

    fn draw(links: &[&str], style: Style) -> Vec<Drawing> {
        let (mut renderer, mut kept) = (Renderer::default(), None);
        for link in links {
            let run = Simulation::of_link(link);
            renderer.add(&run.view(), [120, 120], style).unwrap();
            kept = kept_range(&run.view());
        }
        renderer.finish(style, kept)
    }

    #[test]
    fn a_jump_is_marked_on_both_sides_and_a_resolved_bell_is_not() {
        let style = Style { marks: true, ..Style::default() };
        let disk = &draw(&["preset=slotted-disk&cells=30"], style)[0];
        assert_eq!((disk.legend.ends, disk.legend.marks), ([0.0, 1.0], Palette::Auto.marks().map(Some)));
        assert!(disk.pixels.chunks(4).any(|pixel| pixel == Palette::Auto.marks()[0]));
        assert_eq!(draw(&["preset=rotation"], style)[0].legend.marks, [None, None]);
    }

    #[test]
    fn small_negative_values_are_on_the_scale_unless_they_are_an_undershoot() {
        let style = Style { marks: true, ..Style::default() };
        let ends = |initial: &str| {
            let link = format!("domain=(0,2pi),(0,2pi)&velocity=1+sin(x)/5,1&initial={initial}");
            let legend = &draw(&[&link], style)[0].legend;
            let plain = Simulation::of_link(&link).picture(120, 120).unwrap();
            assert_eq!(plain.ends, legend.ends);
            (legend.ends[0], legend.marks[0].is_some())
        };
        let (low, is_marked) = ends("sin(x)*sin(y)+0.6");
        assert!((low + 0.4).abs() < 0.01 && !is_marked, "{low}");
        assert_eq!(ends("x>3.02"), (0.0, true));
    }

    #[test]
    fn a_range_that_is_set_is_the_scale_and_one_that_was_needed_is_kept() {
        let ends = |style: Style| draw(&["preset=chimney&initial=x"], style)[0].legend.ends;
        assert_eq!(ends(Style { range: Some([1.0, 2.0]), ..Style::default() }), [1.0, 2.0]);
        assert_eq!(ends(Style { range: Some([0.01, 10.0]), log: true, ..Style::default() }), [-2.0, 1.0]);
        assert_eq!(ends(Style { so_far: Some([0.0, 9.0]), ..Style::default() }), [0.0, 9.0]);
    }

    #[test]
    fn the_largest_error_of_a_picture_is_the_one_that_is_reported() {
        let link = "preset=rotation&cells=40";
        let peak = draw(&[link], Style { subject: Subject::Error, ..Style::default() })[0].legend.peak;
        let errors = Simulation::of_link(link).true_errors().unwrap();
        assert!((peak[2].abs() / errors.linf - 1.0).abs() < 1e-6, "{peak:?} against {errors:?}");
    }

    #[test]
    fn the_errors_of_a_race_share_the_scale_of_the_larger() {
        let style = Style { subject: Subject::Error, ..Style::default() };
        let sides = draw(&["preset=rotation&cells=40", "preset=rotation&cells=10"], style);
        let [fine, coarse] = [0, 1].map(|side| sides[side].legend.peak[2].abs());
        assert!(coarse > 10.0 * fine);
        assert_eq!(sides[0].legend.ends, sides[1].legend.ends);
        assert!(sides[0].legend.ends[1] > 5.0 * fine);
    }
}
