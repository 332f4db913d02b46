//! The names that each kind of formula in a scenario may use.

use eldg_formula::{Scope, Variable};
use eldg_mesh::Axis;

use super::mesh_file::MeshFile;
use crate::problem::equation::{DEFAULT_NAME, Model};

pub(super) struct Scopes {
    /// The parameters and the definitions.
    pub(super) constants: Scope,
    pub(super) space: Scope,
    pub(super) initial: Scope,
    pub(super) space_time: Scope,
    pub(super) mesh_velocity: Scope,
    /// Only the fields. One alone takes the slot of x.
    pub(super) flux: Scope,
    pub(super) boundary_flux: Scope,
    pub(super) source: Scope,
}

impl Scopes {
    pub(super) fn new(
        constants: Scope,
        model: &Model,
        axes: &[Axis],
        fields: &[String],
        file: Option<&MeshFile>,
    ) -> Self {
        // The second coordinate is called by the model's own letter, such as `v`, and also by `y`.
        let own = Some(model.second_coordinate).filter(|&letter| letter != 'y');
        let second = || own.into_iter().chain(['y']).filter(|_| axes.len() == 2).map(String::from);
        let space = second()
            .fold(constants.clone().variable("x", Variable::X), |scope, y| scope.variable(&y, Variable::Y));
        // A formula's names have no spaces or hyphens.
        let space = file
            .iter()
            .flat_map(|file| eldg_mesh::surfaces(&file.triangulation))
            .fold(space, |scope, (name, surface)| {
                scope.subdomain(&name.trim().replace([' ', '-'], "_"), surface)
            });
        let space_time = space.clone().variable("t", Variable::Time);
        let refusal = match (model.is_fluid(), model.makes_shocks) {
            (true, _) => "is a field, which only `integrals` may use",
            (_, true) if fields.len() > 1 => "is a field, which only `flux` and `source` may use",
            _ => "is a field, which only `source` and `boundary_flux` may use",
        };
        let without_fields = |scope: Scope| {
            let named = fields.iter().filter(|name| *name != DEFAULT_NAME);
            named.fold(scope, |scope, name| scope.refusing(name, refusal))
        };
        let mut with_fields = fields
            .iter()
            .enumerate()
            .fold(space_time.clone(), |scope, (n, name)| scope.variable(name, Variable::Field(n)));
        let symbol = Some(model.symbol).filter(|_| fields[0] == DEFAULT_NAME);
        if let Some(symbol) = symbol {
            with_fields = with_fields.fallback(symbol, Variable::Field(0));
        }
        let mut source = with_fields.clone();
        for (c, letter) in ['x', 'y'].into_iter().enumerate().take(axes.len()) {
            for (n, name) in fields.iter().map(String::as_str).enumerate().chain(symbol.map(|it| (0, it))) {
                source = source.fallback(&format!("{name}_{letter}"), Variable::Slope(n, c));
            }
            if !model.takes("flux") {
                source = source.fallback(&format!("v{letter}"), Variable::Velocity(c));
            }
        }
        let space_time = without_fields(space_time);
        let with_dx = space_time.clone().constant("dx", axes[0].spacing());
        Self {
            initial: without_fields(space.clone().at_start()),
            space: without_fields(space),
            mesh_velocity: second()
                .fold(with_dx, |scope, y| scope.constant(&format!("d{y}"), axes[1].spacing())),
            space_time,
            flux: fields.iter().enumerate().fold(constants.clone(), |scope, (n, name)| {
                scope.variable(name, if fields.len() == 1 { Variable::X } else { Variable::Field(n) })
            }),
            boundary_flux: with_fields,
            source,
            constants,
        }
    }
}

/// The names that no parameter, definition or field may have.
pub(super) fn reserved_names(model: &Model, is_graded: bool) -> Vec<String> {
    let of_coordinate = |letter: char| [letter.to_string(), format!("d{letter}")];
    let others = ["t", "auto"].into_iter().chain(is_graded.then_some("s")).map(String::from);
    ['x', 'y', model.second_coordinate].into_iter().flat_map(of_coordinate).chain(others).collect()
}
