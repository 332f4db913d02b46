//! Reads the keys of a gas and of shallow water.

use std::sync::Arc;

use eldg_formula::text::{excerpt, loose, nearest};
use eldg_formula::{Formula, Scope, spelling};
use serde_json::{Value, json};

use super::scopes::Scopes;
use super::side_names::OTHERS;
use super::sides::Sides;
use super::values::{bounded, describe, optional, text};
use super::{Choice, Document, FieldSettings, Limiter, choices, values};
use crate::Error;
use crate::problem::equation::{Fluid, FluidState, Medium, Model, Terms};

/// The names that a model's own variables take from parameters and definitions.
pub(super) fn reserved_names(model: &Model) -> &'static [&'static str] {
    match (model.takes("gamma"), model.takes("gravity")) {
        (true, _) => &["rho", "mx", "my", "E", "p"],
        (_, true) => &["h", "mx", "my", "surface", "bed"],
        _ => &[],
    }
}

/// `None` for any other model. The bed is still flat, since its formula needs the tables.
pub(super) fn medium(
    document: &mut Document,
    model: &Model,
    constants: &Scope,
) -> Result<Option<Medium>, Error> {
    let mut number = |key, default: f64, requirement, holds| {
        bounded(key, document.entry(key).or_insert(default.into()), constants, requirement, holds)
    };
    Ok(if model.takes("gamma") {
        Some(Medium::Gas { gamma: number("gamma", 1.4, "greater than 1", |gamma| gamma > 1.0)? })
    } else if model.takes("gravity") {
        let gravity = number("gravity", 9.81, "positive", |gravity| gravity > 0.0)?;
        Some(Medium::Water { gravity, bed: Formula::number(0.0) })
    } else {
        None
    })
}

/// Adds what formulas may call by name: a gas's pressure, or the bed and the water's surface.
pub(super) fn extend(scope: Scope, document: &Document, medium: Option<&Medium>, dimensions: usize) -> Scope {
    match medium {
        None => scope,
        Some(Medium::Gas { gamma }) => {
            let squares = if dimensions == 1 { "mx^2" } else { "mx^2 + my^2" };
            scope.definition("p", &format!("({gamma:e} - 1)*(E - ({squares})/(2*rho))"))
        }
        Some(Medium::Water { .. }) => {
            let bed = document.get("bed").and_then(text).unwrap_or("0".into());
            scope.definition("bed", &bed).definition("surface", "h + bed")
        }
    }
}

/// The conserved fields, which `blank` is the pattern for.
pub(super) fn read(
    document: &mut Document,
    mut medium: Medium,
    scopes: &Scopes,
    sides: &Sides,
    blank: Terms,
) -> Result<Vec<FieldSettings>, Error> {
    let dimensions = sides.pairs.len();
    if let (Medium::Water { bed, .. }, Some(value)) = (&mut medium, document.get_mut("bed")) {
        *bed = values::formula("bed", value, &scopes.space.inside("bed"))?;
    }
    let variables = Variables(medium.variables(dimensions));
    let initial = variables.initial(document.get_mut("initial"), &scopes.initial)?;
    let outside = variables.outside(document, sides, &scopes.space_time)?;
    let names = medium.fields(dimensions);
    let fluid = Arc::new(Fluid { medium, dimensions, initial, outside });
    let exact = optional(document, "exact", &scopes.space_time, values::formula)?;
    let limiter = choices::given(document, "limiter")?.unwrap_or(Limiter::Shocks);
    let field = |(n, initial): (usize, Formula)| FieldSettings {
        terms: Terms {
            name: names[n].into(),
            initial,
            component: n.checked_sub(1).filter(|&axis| axis < dimensions),
            fluid: (n == 0).then(|| fluid.clone()),
            ..blank.clone()
        },
        exact: exact.clone().filter(|_| n == 0),
        limiter,
    };
    Ok(fluid.initial_fields().into_iter().enumerate().map(field).collect())
}

/// See [`Medium::variables`].
struct Variables(Vec<&'static [&'static str]>);

impl Variables {
    fn names(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.0.iter().flat_map(|group| group.iter().copied())
    }

    fn find(&self, typed: &str) -> Option<&'static str> {
        self.names().find(|name| *name == loose(&spelling(typed.trim()).unwrap_or(typed.into())))
    }

    fn needs_object(&self, key: &str, found: &str) -> Error {
        let (names, first) = (self.names().collect::<Vec<_>>().join(", "), self.0[0][0]);
        Error::input(
            key,
            format!("needs formulas by name, as `{key}.{first}=1`, not {found}. The names are {names}"),
        )
    }

    fn initial(&self, value: Option<&mut Value>, scope: &Scope) -> Result<FluidState, Error> {
        let mut none = json!({});
        let state = self.state("initial", value.unwrap_or(&mut none), scope)?;
        let is_missing =
            |group: &&&[&str]| !group[0].starts_with('v') && !state.iter().any(|own| group.contains(&own.0));
        match self.0.iter().find(is_missing) {
            Some(&&[name, other]) => Err(Error::input(
                format!("initial.{name}"),
                format!("is missing; give it or `initial.{other}`"),
            )),
            Some(group) => Err(Error::input(format!("initial.{}", group[0]), "is missing")),
            None => Ok(state),
        }
    }

    /// Reads an object of formulas, and rewrites it with their canonical names. A later entry replaces an earlier one.
    fn state(&self, key: &str, value: &mut Value, scope: &Scope) -> Result<FluidState, Error> {
        let Value::Object(entries) = value else { return Err(self.needs_object(key, &describe(value))) };
        for (typed, entry) in std::mem::take(entries) {
            let Some(name) = self.find(&typed) else {
                let advice = nearest(&typed, self.names())
                    .map_or(".".into(), |name| format!("; did you mean `{name}`?"));
                let names = self.names().collect::<Vec<_>>().join(", ");
                return Err(Error::input(
                    format!("{key}.{}", excerpt(&typed)),
                    format!("unknown name{advice} The names here are {names}"),
                ));
            };
            values::set(entries, name, &entry);
        }
        if let Some([one, other]) = self
            .0
            .iter()
            .find(|group| group.len() > 1 && group.iter().all(|name| entries.contains_key(*name)))
        {
            let message = format!("cannot be given beside `{key}.{one}`, since each follows from the other");
            return Err(Error::input(format!("{key}.{other}"), message));
        }
        let read = |name: &'static str| {
            let entry = entries.get_mut(name)?;
            Some(values::constant(&format!("{key}.{name}"), entry, scope).map(|formula| (name, formula)))
        };
        self.names().filter_map(read).collect()
    }

    /// `boundary_value` holds a state for each side. A variable that stands beside them is for all open sides.
    fn outside(
        &self,
        document: &mut Document,
        sides: &Sides,
        scope: &Scope,
    ) -> Result<Vec<(usize, FluidState)>, Error> {
        const KEY: &str = "boundary_value";
        let Some(value) = document.shift_remove(KEY) else { return Ok(Vec::new()) };
        let Value::Object(entries) = value else { return Err(self.needs_object(KEY, &describe(&value))) };
        let open: Vec<_> =
            (0..sides.kinds.len()).filter(|&side| sides.kinds[side].takes_boundary_value()).collect();
        let mut states = vec![Document::new(); sides.kinds.len()];
        for (typed, entry) in entries {
            let (head, variable) = match typed.split_once('.') {
                Some((side, variable)) => (loose(side), Some(variable)),
                None if self.find(&typed).is_some() => (OTHERS.into(), Some(typed.as_str())),
                None => (loose(&typed), None),
            };
            let key = format!("{KEY}.{}", excerpt(&typed));
            let chosen = match sides.names.iter().position(|name| *name == head) {
                Some(side) if open.contains(&side) || entry.is_null() => vec![side],
                Some(side) => {
                    return Err(Error::input(
                        key,
                        format!("is for open sides, but that side is `{}`", sides.kinds[side].name()),
                    ));
                }
                None if head != OTHERS => {
                    let names =
                        sides.names.iter().map(String::as_str).chain(self.0.concat()).collect::<Vec<_>>();
                    return Err(Error::input(
                        key,
                        format!("is not a side or a variable. Those are {}", names.join(", ")),
                    ));
                }
                None if open.is_empty() => {
                    return Err(Error::input(key, "is for open sides, but `boundary` has none"));
                }
                None => open
                    .iter()
                    .copied()
                    .filter(|&side| variable.is_some() || states[side].is_empty())
                    .collect(),
            };
            for side in chosen {
                match (variable, &entry) {
                    (Some(variable), _) => _ = states[side].insert(variable.into(), entry.clone()),
                    (None, Value::Object(state)) => states[side] = state.clone(),
                    (None, Value::Null) => states[side].clear(),
                    (None, other) => return Err(self.needs_object(&key, &describe(other))),
                }
            }
        }
        let (mut written, mut outside) = (Document::new(), Vec::new());
        for (side, (state, name)) in states.into_iter().zip(&sides.names).enumerate() {
            let mut value = state.into();
            let state = self.state(&format!("{KEY}.{name}"), &mut value, scope)?;
            if !state.is_empty() {
                written.insert(name.clone(), value);
                outside.push((side, state));
            }
        }
        document.extend((!written.is_empty()).then(|| (KEY.into(), written.into())));
        Ok(outside)
    }
}
