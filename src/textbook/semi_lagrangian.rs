//! The semi-Lagrangian scheme with cubic interpolation, in the form that conserves mass.
//!
//! What passes a face is the mass between it and the foot of its characteristic. That comes from the cubic through
//! the cumulative mass at the four faces round the foot. At a constant velocity, it is cubic interpolation of the means.

use super::Line;

/// The mass that passes each face.
pub(super) fn passed(line: &Line, means: &[f64]) -> Vec<f64> {
    let (count, faces) = (means.len(), line.faces(0.5));
    let velocity = |x: f64| {
        let at = |face: f64| faces.velocities[line.nearest_face(face as isize, count)];
        at(x.floor()) + (x - x.floor()) * (at(x.floor() + 1.0) - at(x.floor()))
    };
    // The implicit midpoint rule.
    let foot = |face: f64| (0..4).fold(face, |foot, _| face - velocity(foot.midpoint(face)));
    let reach = faces.velocities.iter().fold(0.0, |most: f64, velocity| most.max(velocity.abs()));
    let depth = if line.ends.is_some() { (reach.ceil() as usize).min(count) + 2 } else { 0 };
    let u = line.padded(means, &faces, 0.0, depth);
    let mut below = vec![0.0];
    u.iter().for_each(|mean| below.push(below[below.len() - 1] + mean));
    // Beyond the ghost cells, the last of them goes on.
    let cumulative = |face: f64| {
        let (place, length) = (face + depth as f64, u.len() as f64);
        if line.ends.is_none() {
            return below[place.rem_euclid(length) as usize] + place.div_euclid(length) * below[count];
        }
        let within = place.clamp(0.0, length);
        below[within as usize] + (place - within) * if place < 0.0 { u[0] } else { u[u.len() - 1] }
    };
    let through = |face: f64| {
        let foot = foot(face);
        let (cell, s) = (foot.floor(), foot - foot.floor());
        let weights = [
            -s * (s - 1.0) * (s - 2.0) / 6.0,
            (s + 1.0) * (s - 1.0) * (s - 2.0) / 2.0,
            -(s + 1.0) * s * (s - 2.0) / 2.0,
            (s + 1.0) * s * (s - 1.0) / 6.0,
        ];
        let parts = weights.iter().zip([-1.0, 0.0, 1.0, 2.0]);
        parts.map(|(weight, offset)| weight * (cumulative(face) - cumulative(cell + offset))).sum()
    };
    (0..=count).map(|face| through(face as f64)).collect()
}
