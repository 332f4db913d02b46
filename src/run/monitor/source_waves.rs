//! Warns of waves that are written as sources, since those get no condition at the sides.

use eldg_formula::Variable;

use crate::discretisation::Numerics;

/// Below this cell Péclet number, diffusion gives a field a boundary condition that the mesh resolves.
const MAX_PECLET: f64 = 20.0;

/// Derivatives in the sources carry waves if they lead from a field back to itself, as in p_t = −w_x and w_t = −p_x.
pub(crate) fn waves_without_condition(numerics: &Numerics) -> Option<String> {
    let (fields, mesh) = (&numerics.fields, &numerics.mesh);
    let mut bounded = mesh.axes().enumerate().filter(|(_, axis)| !axis.is_periodic());
    let names = bounded.find_map(|(c, axis)| {
        let is_carried_by = |n: usize, other: usize| {
            let speed =
                fields[n].terms.source.as_ref().map(|source| source.derivative(Variable::Slope(other, c)));
            speed.is_some_and(|speed| {
                numerics.bound(&speed) * axis.spacing() > MAX_PECLET * fields[n].max_diffusivity[c]
            })
        };
        // Warshall's transitive closure.
        let all = || 0..fields.len();
        let mut leads: Vec<Vec<_>> =
            all().map(|n| all().map(|other| is_carried_by(n, other)).collect()).collect();
        for (via, from, to) in
            all().flat_map(|via| all().flat_map(move |from| all().map(move |to| (via, from, to))))
        {
            leads[from][to] |= leads[from][via] && leads[via][to];
        }
        let names: Vec<_> = all().filter(|&n| leads[n][n]).map(|n| fields[n].terms.name.as_str()).collect();
        (!names.is_empty()).then(|| names.join(" and "))
    })?;
    Some(format!(
        "The derivatives in the `source` of {names} carry waves, which get no condition at the sides. The result is \
         wrong once a wave reaches a side. Write such a term as a `flux` or a `velocity`, or make the domain periodic."
    ))
}
