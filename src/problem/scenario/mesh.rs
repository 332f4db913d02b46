//! Reads `domain`, `boundary` and `cells`, and holds the limits on a mesh's size.

use eldg_formula::Scope;
use eldg_mesh::triangulation::plane::bounds;
use eldg_mesh::{Axis, Boundary};
use serde_json::{Value, json};

use super::mesh_file::MeshFile;
use super::sides::Sides;
use super::values::{describe, json_number, list, shared_or_each};
use super::{Choice, Document, Scenario, systems, values};
use crate::Error;
use crate::formats::decimal::has_thousands;
use crate::problem::equation::Model;

/// These refuse a mistyped count before it exhausts the memory.
const MAX_CELLS_PER_DIRECTION: f64 = 1e6;
const MAX_SIDE: usize = 2048;
const MAX_SIDE_IN_PAGE: usize = 512;

pub(super) fn read(
    document: &mut Document,
    model: &Model,
    scope: &Scope,
    file: Option<&MeshFile>,
) -> Result<(Vec<Axis>, Sides), Error> {
    if let Some(MeshFile { triangulation, .. }) = file {
        let sides = boundaries(document, model, Sides::of_file(triangulation))?;
        let [low, high] = bounds(triangulation.points.iter().copied());
        let axis = |c: usize| Axis { low: low[c], high: high[c], cells: 1, sides: sides.pairs[c] };
        return Ok((vec![axis(0), axis(1)], sides));
    }
    let missing = || {
        Error::input(
            "domain",
            "is missing; give its ends, as [[0, 10]] in 1D or [[0, 10], [-1, 1]] in 2D, or start from a `preset`",
        )
    };
    let intervals = domain(document.get_mut("domain").ok_or_else(missing)?, scope)?;
    let dimensions = intervals.len();
    if model.needs_two_directions && dimensions != 2 {
        return Err(Error::input("domain", format!("the {} model needs two directions", model.name())));
    }
    let defaults = match document.contains_key("shape") {
        true if dimensions != 2 => return Err(Error::input("shape", "needs a domain with two directions")),
        true => Sides::of_shape(if model.takes("velocity") { Boundary::Open } else { Boundary::Wall }),
        false => Sides::of_rectangle(
            model.default_boundaries[..dimensions].iter().map(|&kind| [kind; 2]).collect(),
        ),
    };
    let sides = boundaries(document, model, defaults)?;
    // A system's waves lie close together, and the plateau between two needs a few cells.
    let default = if dimensions == 1 && systems::is_given(document, model) { 400 } else { 64 };
    let counts = cells(document.entry("cells").or_insert(default.into()), dimensions, scope)?;
    let axes: Vec<_> = (intervals.into_iter().zip(counts).zip(sides.pairs.clone()))
        .map(|(([low, high], cells), sides)| Axis { low, high, cells, sides })
        .collect();
    if let Some(needed) = (model.boundary_fault)(&axes) {
        return Err(Error::input("boundary", format!("the {} model must be {needed}", model.name())));
    }
    if !sides.is_of_triangles() {
        check_area(&axes, MAX_SIDE, "")?;
    }
    for (index, axis) in axes.iter().enumerate() {
        // Rounding must leave about six digits for the position within a cell.
        if (axis.high - axis.low) / (axis.cells as f64) < 1e-10 * axis.low.abs().max(axis.high.abs()) {
            let message = "its cells are too narrow to tell apart this far from 0; shift the coordinate";
            return Err(Error::input(format!("domain[{index}]"), message));
        }
    }
    Ok((axes, sides))
}

impl Scenario {
    /// Refuses a mesh too large for a browser tab.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn check_page_limits(&self) -> Result<(), Error> {
        // Triangles are counted when they are made.
        let axes = if self.mesh_source.is_some() { &[][..] } else { &self.axes };
        check_area(axes, MAX_SIDE_IN_PAGE, " in the page; the command line takes 2048²")
    }
}

fn check_area(axes: &[Axis], side: usize, place: &str) -> Result<(), Error> {
    match axes {
        [x, y] if x.cells.saturating_mul(y.cells) > side * side => Err(Error::input(
            "cells",
            format!("{} × {} is past the limit of {side}² cells{place}", x.cells, y.cells),
        )),
        _ => Ok(()),
    }
}

fn domain(value: &mut Value, scope: &Scope) -> Result<Vec<[f64; 2]>, Error> {
    if let Value::String(typed) = value {
        let products = ["]x[", "]×[", "] x [", "] × ["];
        *typed = products.iter().fold(typed.clone(), |typed, product| typed.replace(product, "],["));
    }
    let entries = list(value.take());
    let mut pairs: Vec<_> = entries.iter().cloned().map(list).collect();
    // A 1D domain may be a bare pair of ends, which may have decimal commas.
    let is_interval =
        |entry: &Value| entry.is_array() || entry.as_str().is_some_and(|text| text.starts_with(['[', '(']));
    if entries.iter().zip(&pairs).all(|(entry, pair)| !is_interval(entry) || pair.len() == 1) {
        pairs = vec![entries];
    }
    if pairs.iter().any(|pair| pair.len() != 2) {
        let message =
            "type two numbers with a comma between them, as 0, 10. A whole 2D domain is (0, 10), (-1, 1)";
        return Err(Error::input("domain", message));
    } else if pairs.len() > 2 {
        return Err(Error::input("domain", format!("may have one or two directions, not {}", pairs.len())));
    }
    let intervals = pairs.iter_mut().enumerate().map(|(index, pair)| interval(index, pair, scope)).collect();
    *value = pairs.into();
    intervals
}

fn interval(index: usize, pair: &mut [Value], scope: &Scope) -> Result<[f64; 2], Error> {
    let key = format!("domain[{index}]");
    let (low, high) =
        (values::number(&key, &mut pair[0], scope)?, values::number(&key, &mut pair[1], scope)?);
    let fault = match high - low {
        ..0.0 => "is reversed: low must come before high",
        0.0 => "is empty: low must be less than high",
        1e-50..=1e50 => return Ok([low, high]),
        _ => "must be between 1e-50 and 1e50 wide; rescale the coordinate",
    };
    Err(Error::input(key, format!("[{}, {}] {fault}", json_number(low), json_number(high))))
}

fn boundaries(document: &mut Document, model: &Model, defaults: Sides) -> Result<Sides, Error> {
    let unchanged = match defaults.is_of_triangles() {
        true => json!({}),
        false => defaults.pairs.iter().map(|pair| pair[0].name()).collect(),
    };
    let sides = defaults.read(document.entry("boundary").or_insert(unchanged))?;
    if sides.is_of_triangles()
        && !model.takes("velocity")
        && sides.kinds.iter().any(|&kind| kind != Boundary::Wall)
    {
        let message = format!("on triangles, the {} model must have walls all round", model.name());
        return Err(Error::input("boundary", message));
    }
    Ok(sides)
}

fn cells(value: &mut Value, dimensions: usize, scope: &Scope) -> Result<Vec<usize>, Error> {
    if let Some(typed) = value.as_str().map(str::trim) {
        let is_count = |text: &str| text.trim().parse::<u64>().is_ok();
        let counts_around =
            |signs: &[char]| typed.split_once(signs).filter(|(a, b)| is_count(a) && is_count(b));
        let is_square = ["²", "^2"].iter().any(|square| typed.strip_suffix(square).is_some_and(is_count));
        let is_padded = has_thousands(typed, ',') && typed.contains(",0");
        if is_padded || (dimensions == 2 && (is_square || counts_around(&['*']).is_some())) {
            let message = "is ambiguous: give the count in each direction in plain digits, as 1000 or 80x40";
            return Err(Error::input("cells", format!("{} {message}", describe(value))));
        }
        if let Some((x, y)) = counts_around(&['x', 'X', '×']) {
            *value = json!([x, y]);
        }
    }
    shared_or_each("cells", value, dimensions, |key, value| count(key, value, scope))
}

fn count(key: &str, value: &mut Value, scope: &Scope) -> Result<usize, Error> {
    if value.as_str().is_some_and(|typed| has_thousands(typed.trim(), '.')) {
        return Err(Error::input(key, format!("{} is ambiguous: write it in plain digits", describe(value))));
    }
    let is_count = |count: f64| count >= 1.0 && count.fract() == 0.0;
    let count = values::bounded(key, value, scope, "a whole number of cells, at least 1", is_count)?;
    if count > MAX_CELLS_PER_DIRECTION {
        let limits = "a million cells in 1D, and in 2D 512² in the page and 2048² on the command line";
        return Err(Error::input(key, format!("{} is past the limit: {limits}", json_number(count))));
    }
    Ok(count as usize)
}
