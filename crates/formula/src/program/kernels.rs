//! One step of a program, on one chunk of points.

use fearless_simd::prelude::*;

use super::elementary::{Exponential, MAX_ANGLE, Trigonometry};
use super::graph::{Kind, Supplied};
use super::schedule::Step;
use crate::functions::{Binary, Unary, choose};

/// Sets each vector of `$out` to `$value`, in which each operand's name stands for its vector there.
macro_rules! vectors {
    ($simd:ident, $out:ident, |$($operand:ident),*| $value:expr) => {{
        $(let mut $operand = $operand[..$out.len()].chunks_exact(S::f64s::LEN);)*
        for out in $out.chunks_exact_mut(S::f64s::LEN) {
            $(let Some($operand) = $operand.next() else { break };
              let $operand = S::f64s::from_slice($simd, $operand);)*
            $value.store_slice(out);
        }
    }};
}

/// Runs `step` on registers of `length` values each, a whole number of vectors. `input` is for a step that reads one.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    step: &Step,
    scalars: &[f64],
    supplied: &Supplied,
    input: &[f64],
    registers: &mut [f64],
    length: usize,
) {
    let operation = &step.operation;
    let scalar = |index: usize| operation.scalars.get(index).map_or(0.0, |&scalar| scalars[scalar]);
    let (s, shift) = (scalar(0), scalar(1));
    if let Some(cosine) = step.cosine {
        let ranges = [step.target, cosine, operation.vectors[0]]
            .map(|register| register * length..(register + 1) * length);
        let [sines, cosines, a] = registers.get_disjoint_mut(ranges).expect("a step's registers differ");
        return sines_and_cosines(simd, s, a, sines, cosines);
    }
    let (below, rest) = registers.split_at_mut(step.target * length);
    let (out, above) = rest.split_at_mut(length);
    let mut operands = [&[][..]; 4];
    for (operand, &register) in operands.iter_mut().zip(&operation.vectors) {
        *operand = match register.checked_sub(step.target + 1) {
            Some(past) => &above[past * length..][..length],
            None => &below[register * length..][..length],
        };
    }
    let [a, b, c, d] = operands;
    match operation.kind {
        Kind::Input(_) => {
            let (filled, padding) = out.split_at_mut(input.len());
            filled.copy_from_slice(input);
            // The last point is repeated, so that the padding does not widen the part of a table that is read.
            padding.fill(input.last().copied().unwrap_or_default());
        }
        Kind::Fill => out.fill(s),
        Kind::Affine => vectors!(simd, out, |a| a.mul_add(s, shift)),
        Kind::Sum => vectors!(simd, out, |a, b| a.mul_add(s, b)),
        Kind::Product => match operation.vectors.len() {
            1 => vectors!(simd, out, |a| a * s),
            2 => vectors!(simd, out, |a, b| a * b * s),
            3 => vectors!(simd, out, |a, b, c| a * b * c * s),
            _ => vectors!(simd, out, |a, b, c, d| a * b * c * d * s),
        },
        Kind::Sine | Kind::Cosine => sines_or_cosines(simd, operation.kind == Kind::Cosine, s, a, out),
        Kind::Unary(function) => unary(simd, function, a, out),
        Kind::Binary(function) => binary(function, a, b, out),
        Kind::Indicator(index) => supplied.indicators[index].subdomain.indicate(a, b, out),
        Kind::Table(index) => supplied.tables[index].values(simd, [a, b, c], out),
        Kind::Choose => {
            for (((out, &condition), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
                *out = choose(condition, b, c);
            }
        }
    }
}

#[inline(always)]
fn sines_and_cosines<S: Simd>(simd: S, rate: f64, a: &[f64], sines: &mut [f64], cosines: &mut [f64]) {
    let (mut trig, lanes) = (Trigonometry::new(simd), S::f64s::LEN);
    for ((a, sines), cosines) in
        a.chunks_exact(lanes).zip(sines.chunks_exact_mut(lanes)).zip(cosines.chunks_exact_mut(lanes))
    {
        let (r, turns) = trig.quarter_turns(S::f64s::from_slice(simd, a) * rate);
        r.store_slice(sines);
        turns.store_slice(cosines);
    }
    for (sines, cosines) in sines.chunks_exact_mut(lanes).zip(cosines.chunks_exact_mut(lanes)) {
        let (sine, cosine) =
            trig.sine_and_cosine(S::f64s::from_slice(simd, sines), S::f64s::from_slice(simd, cosines));
        sine.store_slice(sines);
        cosine.store_slice(cosines);
    }
    if !trig.were_all_in_range() {
        redo_large_angles(f64::sin, rate, a, sines);
        redo_large_angles(f64::cos, rate, a, cosines);
    }
}

#[inline(always)]
fn sines_or_cosines<S: Simd>(simd: S, is_cosine: bool, rate: f64, a: &[f64], out: &mut [f64]) {
    let mut trig = Trigonometry::new(simd);
    if is_cosine {
        vectors!(simd, out, |a| trig.fold_for_cosine(a * rate));
    } else {
        vectors!(simd, out, |a| trig.fold_for_sine(a * rate));
    }
    for out in out.chunks_exact_mut(S::f64s::LEN) {
        trig.folded_sine(S::f64s::from_slice(simd, out)).store_slice(out);
    }
    if !trig.were_all_in_range() {
        redo_large_angles(if is_cosine { f64::cos } else { f64::sin }, rate, a, out);
    }
}

/// Only the angles out of range are redone, so that no value depends on its neighbours in the batch.
#[cold]
fn redo_large_angles(function: fn(f64) -> f64, rate: f64, a: &[f64], out: &mut [f64]) {
    for (out, angle) in out.iter_mut().zip(a.iter().map(|a| a * rate)) {
        if angle.is_nan() || angle.abs() > MAX_ANGLE {
            *out = function(angle);
        }
    }
}

#[inline(always)]
fn unary<S: Simd>(simd: S, function: Unary, a: &[f64], out: &mut [f64]) {
    match function {
        Unary::Exp | Unary::Tanh | Unary::Sech => {
            let exponential = Exponential::new(simd);
            match function {
                Unary::Exp => vectors!(simd, out, |a| exponential.exp(a)),
                Unary::Tanh => vectors!(simd, out, |a| exponential.tanh(a)),
                _ => vectors!(simd, out, |a| exponential.sech(a)),
            }
        }
        Unary::Sqrt => vectors!(simd, out, |a| a.sqrt()),
        Unary::Abs => vectors!(simd, out, |a| a.abs()),
        _ => unary_by_point(function, a, out),
    }
}

#[inline(never)]
fn unary_by_point(function: Unary, a: &[f64], out: &mut [f64]) {
    out.iter_mut().zip(a).for_each(|(out, &a)| *out = function.apply(a));
}

#[inline(always)]
fn binary(function: Binary, a: &[f64], b: &[f64], out: &mut [f64]) {
    // With the function fixed, the compiler vectorises the loop.
    macro_rules! fixed {
        ($($cheap:ident),*) => {
            match function {
                $(Binary::$cheap => for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                    *out = Binary::$cheap.apply(a, b);
                })*
                _ => binary_by_point(function, a, b, out),
            }
        };
    }
    fixed!(Divide, Less, LessOrEqual, Greater, GreaterOrEqual, And, Or, Min, Max);
}

#[inline(never)]
fn binary_by_point(function: Binary, a: &[f64], b: &[f64], out: &mut [f64]) {
    out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = function.apply(a, b));
}
