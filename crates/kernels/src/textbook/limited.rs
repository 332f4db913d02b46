//! Godunov's flux, plus a limited part of the Lax–Wendroff correction (Sweby, 1984).

use super::{Line, Work};

/// Finds Godunov's flux at each face, and at one more beyond each end.
fn solve_faces(line: &Line, means: &[f64], work: &mut Work) {
    let Work { velocities, padded, faces, .. } = work;
    line.find_velocities(0.5, means.len(), velocities);
    // With a linear flux, each ghost cell finds its own time of entry. Otherwise they take the step's middle.
    line.pad(means, velocities, if line.is_linear() { 0.0 } else { 0.5 }, 2, padded);
    faces.solve(&line.flux, velocities, &padded[..padded.len() - 1], &padded[1..]);
}

pub(super) fn pass_upwind(line: &Line, means: &[f64], work: &mut Work) {
    solve_faces(line, means, work);
    work.passed.copy_from_slice(&work.faces.godunov[1..=means.len() + 1]);
}

/// The mean of the two sides' fluxes, less `smoothing` times the jump. The ends of a line keep Godunov's flux.
pub(super) fn pass_centred(line: &Line, means: &[f64], work: &mut Work, smoothing: f64) {
    pass_upwind(line, means, work);
    let (Work { padded, faces, passed, .. }, ends) = (work, usize::from(line.ends.is_some()));
    for face in ends..passed.len() - ends {
        let jump = padded[face + 2] - padded[face + 1];
        passed[face] = faces.of_left[face + 1].midpoint(faces.of_right[face + 1]) - smoothing * jump;
    }
}

/// `limit` takes the correction of the face upwind and a face's own, and gives the one to use.
pub(super) fn pass(line: &Line, means: &[f64], work: &mut Work, limit: impl Fn(f64, f64) -> f64) {
    solve_faces(line, means, work);
    let Work { velocities, padded, faces, passed, spare: [rightward, leftward, _] } = work;
    for (corrections, fluxes) in [(&mut *rightward, &faces.of_right), (&mut *leftward, &faces.of_left)] {
        corrections.clear();
        let at_faces = fluxes.iter().zip(&faces.godunov).zip(padded.windows(2));
        corrections.extend(at_faces.map(|((flux, upwind), u)| {
            let (jump, rise) = (flux - upwind, u[1] - u[0]);
            if rise == 0.0 { 0.0 } else { jump * (1.0 - (jump / rise).abs()) }
        }));
    }
    let near = rightward.windows(3).zip(leftward.windows(3)).zip(velocities.windows(3));
    for ((passed, upwind), ((rightward, leftward), a)) in passed.iter_mut().zip(&faces.godunov[1..]).zip(near)
    {
        let correction = limit(rightward[0], rightward[1]) + limit(leftward[2], leftward[1]);
        // By the middle of the step, a diverging flow has diluted what it brings to a face by about exp(−spread).
        let spread = (a[2] - a[0]) / 4.0;
        *passed = (upwind + correction / 2.0) / (1.0 + spread + spread * spread / 2.0);
    }
}

/// The one nearer zero, or zero if they differ in sign.
pub(super) fn minmod(one: f64, other: f64) -> f64 {
    if (one > 0.0) != (other > 0.0) { 0.0 } else { one.abs().min(other.abs()).copysign(one) }
}

pub(super) fn monotonised_central(one: f64, other: f64) -> f64 {
    minmod(0.5 * one + 0.5 * other, 2.0 * minmod(one, other))
}

pub(super) fn superbee(one: f64, other: f64) -> f64 {
    minmod(2.0 * one, other).abs().max(minmod(one, 2.0 * other).abs()).copysign(one)
}

/// The harmonic mean, or zero if they differ in sign.
pub(super) fn van_leer(one: f64, other: f64) -> f64 {
    if minmod(one, other) == 0.0 { 0.0 } else { 2.0 * one / (one + other) * other }
}
