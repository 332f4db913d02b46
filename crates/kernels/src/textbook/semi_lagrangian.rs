//! The semi-Lagrangian scheme with cubic interpolation, in the form that conserves mass.
//!
//! What passes a face is the mass between it and the foot of its characteristic. That comes from the cubic through the
//! cumulative mass at the four faces round the foot. At a constant velocity, it is cubic interpolation of the means.

use super::{Line, Work};

/// The midpoint rule converges only while Δt |∂a/∂x| is small. Past this, a characteristic is traced in parts.
const MAX_STRETCH: f64 = 0.5;
/// Makes the tracing error negligible. Shorter steps would not reduce it, so the error estimate would miss it.
const PARTS_PER_STRETCH: f64 = 64.0;
/// Bounds the work where the velocity jumps.
const MAX_PARTS: f64 = 4096.0;
/// The ghost cells reach back at most this many times the line's length. Beyond them, the last one repeats. This bounds
/// the memory of a very long step.
const MAX_DEPTH: usize = 64;

pub(super) fn pass(line: &Line, means: &[f64], work: &mut Work) {
    let Work { velocities, padded, passed, spare: [below, feet, _], .. } = work;
    let (count, is_periodic) = (means.len(), line.ends.is_none());
    line.find_velocities(0.5, count, velocities);
    let reach = velocities.iter().fold(0.0, |max: f64, velocity| max.max(velocity.abs()));
    let depth = if is_periodic { 0 } else { (reach.ceil() as usize).min(MAX_DEPTH * count) + 2 };
    line.pad(means, velocities, 0.0, depth, padded);
    trace(&velocities[1..], count, is_periodic, feet);

    below.clear();
    below.push(0.0);
    below.extend(padded.iter().scan(0.0, |sum, mean| {
        *sum += mean;
        Some(*sum)
    }));
    let cumulative = |face: f64| {
        let (place, length) = (face + depth as f64, padded.len() as f64);
        if (0.0..=length).contains(&place) {
            below[place as usize]
        } else if is_periodic {
            below[place.rem_euclid(length) as usize] + place.div_euclid(length) * below[count]
        } else if place < 0.0 {
            place * padded[0]
        } else {
            below[padded.len()] + (place - length) * padded[padded.len() - 1]
        }
    };
    for ((passed, foot), own) in passed.iter_mut().zip(&*feet).zip(&below[depth..]) {
        let (cell, s) = (foot.floor(), foot - foot.floor());
        let between = |offset: f64| own - cumulative(cell + offset);
        *passed = (s + 1.0) * (s - 2.0) * ((s - 1.0) * between(0.0) - s * between(1.0)) / 2.0
            + s * (s - 1.0) * ((s + 1.0) * between(2.0) - (s - 2.0) * between(-1.0)) / 6.0;
    }
}

/// Finds the foot of each face's characteristic by the implicit midpoint rule. `velocities` has a face beyond the last.
fn trace(velocities: &[f64], count: usize, is_periodic: bool, feet: &mut Vec<f64>) {
    let length = count as f64;
    let velocity = |x: f64| {
        let is_inside = (0.0..=length).contains(&x);
        let x = if is_periodic && !is_inside { x.rem_euclid(length) } else { x.clamp(0.0, length) };
        let face = x as usize;
        velocities[face] + (x - face as f64) * (velocities[face + 1] - velocities[face])
    };
    let steepest = velocities.windows(2).fold(0.0, |max: f64, pair| max.max((pair[1] - pair[0]).abs()));
    feet.clear();
    if steepest == 0.0 {
        return feet.extend((0..=count).map(|face| face as f64 - velocities[0]));
    }
    feet.extend((0..=count).map(|face| face as f64));
    let parts =
        if steepest > MAX_STRETCH { (PARTS_PER_STRETCH * steepest).ceil().min(MAX_PARTS) } else { 1.0 };
    for _ in 0..parts as usize {
        for end in feet.iter_mut() {
            *end = (0..4).fold(*end, |foot, _| *end - velocity(foot.midpoint(*end)) / parts);
        }
    }
}
