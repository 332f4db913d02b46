//! Godunov's flux, plus a limited part of what Lax and Wendroff's adds to it (Sweby, 1984).

use super::Line;

/// Takes the correction of the face upwind and a face's own, and gives the one to use.
type Limit = fn(f64, f64) -> f64;

/// The mass that passes each face. With no `limit` there is no correction.
pub(super) fn passed(line: &Line, means: &[f64], limit: Option<Limit>) -> Vec<f64> {
    let (count, faces) = (means.len(), line.faces(0.5));
    // A linear flux says when its ghost cells enter. Otherwise they hold the value in the middle of the step.
    let u = line.padded(means, &faces, if faces.velocities.is_empty() { 0.5 } else { 0.0 }, 2);
    let Some(limit) = limit else {
        return (0..=count).map(|face| faces.godunov(face, u[face + 1], u[face + 2])).collect();
    };
    // From the face below the first: Godunov's flux, and the corrections for waves that run right and left.
    let waves: Vec<_> = (u.windows(2).zip(-1..))
        .map(|(states, face)| {
            let (face, [left, right]) = (line.nearest_face(face, count), [states[0], states[1]]);
            let upwind = faces.godunov(face, left, right);
            let correction =
                |jump: f64| if left == right { 0.0 } else { jump * (1.0 - (jump / (right - left)).abs()) };
            [
                upwind,
                correction(faces.flux(face, right) - upwind),
                correction(faces.flux(face, left) - upwind),
            ]
        })
        .collect();
    // A flow that spreads thins what it brings to a face by the middle of the step.
    let thinning = |face: isize| {
        let [low, high] = [face - 1, face + 1].map(|face| faces.velocities[line.nearest_face(face, count)]);
        (-(high - low) / 4.0).exp()
    };
    (waves.windows(3).zip(0..))
        .map(|(near, face)| {
            let flux = near[1][0] + (limit(near[0][1], near[1][1]) + limit(near[2][2], near[1][2])) / 2.0;
            if faces.velocities.is_empty() { flux } else { flux * thinning(face) }
        })
        .collect()
}

/// The one nearer zero, or zero if they differ in sign.
pub(super) fn minmod(one: f64, other: f64) -> f64 {
    if (one > 0.0) != (other > 0.0) { 0.0 } else { one.abs().min(other.abs()).copysign(one) }
}

pub(super) fn monotonised_central(one: f64, other: f64) -> f64 {
    minmod(one.midpoint(other), 2.0 * minmod(one, other))
}

pub(super) fn superbee(one: f64, other: f64) -> f64 {
    minmod(2.0 * one, other).abs().max(minmod(one, 2.0 * other).abs()).copysign(one)
}
