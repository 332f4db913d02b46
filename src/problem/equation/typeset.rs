//! A scenario's equations in LaTeX.

use eldg_formula::text::significant;
use eldg_formula::{Formula, latex_name, latex_number};
use eldg_mesh::BySide;

use super::{DEFAULT_NAME, Form, Terms};

/// The fields' equations, then what defines them, in falling order of importance.
///
/// `symbol` stands for a main field with no name, and `motion` defines the main field's velocity or flux.
pub(super) fn system(fields: &[&Terms], symbol: &str, motion: Vec<String>) -> Vec<String> {
    let is_alone = fields.len() == 1;
    let (mut equations, mut definitions, mut data) = (Vec::new(), motion, Vec::new());
    for (n, terms) in fields.iter().enumerate() {
        let u = if n == 0 && terms.name == DEFAULT_NAME { symbol.into() } else { grouped(&terms.name) };
        let own = if is_alone { String::new() } else { format!("_{{{u}}}") };
        let mut velocity = if terms.sides.len() == 1 { "V" } else { "𝐕" }.to_owned();
        if terms.velocity != fields[0].velocity {
            velocity += &own;
            definitions.push(format!("{velocity} = {}", vector(&terms.velocity)));
        }
        let mut right = Vec::new();
        if terms.diffuses() {
            let nu = format!("ν{own}");
            right.push(diffusion(terms, &u, &nu));
            definitions.push(format!("{nu} = {}", diffusivity(terms)));
        }
        // In a system the sources are the interesting part, so they are written inline.
        match &terms.source {
            Some(source) if !is_alone => right.push(source.latex()),
            Some(source) => {
                right.push("s".into());
                definitions.push(format!("s = {}", source.latex()));
            }
            None => {}
        }
        let right = if right.is_empty() { "0".into() } else { right.join(" + ").replace("+ -", "- ") };
        equations.push(format!("{} = {right}", left_side(terms, &u, &velocity, is_alone)));
        data.push(format!("{u}_0 = {}", terms.initial.latex()));
        data.extend(on_sides(terms, &terms.boundary_value, &format!("{u}_b"), &u));
        let flux = format!(r"\text{{inflow of }}{u}");
        data.extend(on_sides(terms, &terms.boundary_flux, &flux, &flux));
    }
    [equations, definitions, data].concat()
}

pub(super) fn vector(components: &[Formula]) -> String {
    match components {
        [only] => only.latex(),
        _ => format!(
            r"\left({}\right)",
            components.iter().map(Formula::latex).collect::<Vec<_>>().join(r",\,")
        ),
    }
}

/// A name that can take one more subscript.
pub(super) fn grouped(name: &str) -> String {
    let symbol = latex_name(name);
    if symbol.contains('_') { format!("{{{symbol}}}") } else { symbol }
}

fn left_side(terms: &Terms, u: &str, velocity: &str, is_alone: bool) -> String {
    let fluxes = ['f', 'g'].into_iter().zip(['x', 'y']).take(terms.flux.len());
    let transport = match (terms.form, terms.sides.len()) {
        _ if !terms.flux.is_empty() && !is_alone => {
            let term = |(flux, axis): (&Formula, char)| format!(r"\left({}\right)_{axis}", flux.latex());
            terms.flux.iter().zip(['x', 'y']).map(term).collect::<Vec<_>>().join(" + ")
        }
        _ if !terms.flux.is_empty() => {
            fluxes.map(|(flux, axis)| format!("{flux}({u})_{axis}")).collect::<Vec<_>>().join(" + ")
        }
        (Form::Conservative, 1) => format!(r"\left({velocity}{u}\right)_x"),
        (Form::Advective, 1) => format!(r"{velocity}\,{u}_x"),
        (Form::Conservative, _) => format!(r"∇ \cdot \left({velocity}{u}\right)"),
        (Form::Advective, _) => format!(r"{velocity} \cdot ∇{u}"),
    };
    format!("{u}_t + {transport}")
}

fn diffusion(terms: &Terms, u: &str, nu: &str) -> String {
    let [in_x, in_y] = &terms.diffusion;
    match (terms.sides.len(), in_x.is_constant() && in_x == in_y) {
        (1, true) => format!(r"{nu}\,{u}_{{xx}}"),
        (1, false) => format!(r"\left({nu}\,{u}_x\right)_x"),
        (_, true) => format!(r"{nu}\,Δ{u}"),
        (_, false) => format!(r"∇ \cdot \left({nu}\,∇{u}\right)"),
    }
}

fn diffusivity(terms: &Terms) -> String {
    let [in_x, in_y] = terms.diffusion.each_ref().map(|nu| match nu.is_constant() {
        true => latex_number(significant(nu.value(0.0, 0.0, 0.0), 6)),
        false => nu.latex(),
    });
    if in_x == in_y { in_x } else { format!(r"\operatorname{{diag}}\left({in_x},\,{in_y}\right)") }
}

fn on_sides(terms: &Terms, formulas: &BySide, on_all: &str, on_one: &str) -> Vec<String> {
    match formulas {
        BySide::All(formula) => {
            formula.iter().map(|formula| format!("{on_all} = {}", formula.latex())).collect()
        }
        BySide::Each(sides) => (sides.iter())
            .map(|(side, formula)| {
                format!(r"{on_one}|_{{\text{{{}}}}} = {}", plain(&terms.side_names[*side]), formula.latex())
            })
            .collect(),
    }
}

/// A name from a mesh's file, without what LaTeX would take for markup.
fn plain(name: &str) -> String {
    name.chars().map(|c| if c.is_alphanumeric() { c } else { ' ' }).collect()
}
