use std::sync::Arc;

use proptest::prelude::*;

use super::{Spline, Table};
use crate::testing::seeded;
use crate::{Encloser, Formula, Interval, Program, Scope, Variable};

const RANGES: [[f64; 2]; 3] = [[-1.0, 2.0], [3.0, 0.5], [0.0, 1.0]];

fn call(spline: Spline, rank: usize) -> Formula {
    let scope = Scope::constants()
        .variable("x", Variable::X)
        .variable("y", Variable::Y)
        .variable("t", Variable::Time);
    let scope = scope.table(Table::new("U", "", Arc::new(spline), &RANGES[..rank]));
    Formula::parse(["U(x)", "U(x, y)", "U(x, y, t)"][rank - 1], &scope).unwrap()
}

fn sampled(function: impl Fn([f64; 3]) -> f64, counts: &[usize], degree: usize) -> Formula {
    let point = |mut index: usize| {
        [0, 1, 2].map(|c| {
            let Some(&count) = counts.get(c) else { return 0.0 };
            let fraction = (index % count) as f64 / (count - 1) as f64;
            index /= count;
            RANGES[c][0] + fraction * (RANGES[c][1] - RANGES[c][0])
        })
    };
    let values: Vec<_> = (0..counts.iter().product()).map(|index| function(point(index))).collect();
    call(Spline::through(&values, counts, None, degree), counts.len())
}

#[test]
fn a_cubic_table_reproduces_cubics_and_their_derivatives() {
    let table = sampled(|[x, y, t]| x.powi(3) * y * y - y.powi(3) * t + x, &[7, 4, 2], 3);
    let [x, y, t] = [0.31_f64, 2.9, 0.77];
    assert!((table.value(x, y, t) - (x.powi(3) * y * y - y.powi(3) * t + x)).abs() < 1e-12);
    let by_y = table.derivative(Variable::Y);
    assert!((by_y.value(x, y, t) - (2.0 * x.powi(3) * y - 3.0 * y * y * t)).abs() < 1e-11);
    assert!((by_y.derivative(Variable::X).value(x, y, t) - 6.0 * x * x * y).abs() < 1e-11);
    assert!((sampled(|[x, ..]| x * x, &[3], 3).value(x, y, t) - x * x).abs() < 1e-14);

    let knots = [0.0, 0.1, 0.15, 1.0, 2.5, 2.6];
    let uneven = call(Spline::through(&knots.map(|x: f64| x.powi(3) - x), &[6], Some(&knots), 3), 1);
    assert!((uneven.value(1.7, 0.0, 0.0) - (1.7_f64.powi(3) - 1.7)).abs() < 1e-12);
    assert!((uneven.derivative(Variable::X).value(0.05, 0.0, 0.0) - (0.0075 - 1.0)).abs() < 1e-12);
}

#[test]
fn beyond_its_range_a_table_keeps_its_nearest_value() {
    for degree in [1, 3] {
        let table = sampled(|[x, y, _]| x + 10.0 * y, &[5, 6], degree);
        assert!((table.value(7.0, -4.0, 0.0) - 7.0).abs() < 1e-13);
        assert_eq!(table.derivative(Variable::X).value(7.0, 1.0, 0.0), 0.0);
        assert!((table.derivative(Variable::Y).value(7.0, 1.0, 0.0) - 10.0).abs() < 1e-12);
        assert!(table.value(f64::NAN, 1.0, 0.0).is_nan());
        assert_eq!(table.switches_in_space(), degree == 1);
    }
}

#[test]
fn a_spike_between_samples_is_unresolved_and_a_fine_wave_is_not() {
    let unresolved = |function: fn([f64; 3]) -> f64| {
        let table = sampled(function, &[30_001], 3);
        Encloser::new([&table]).over(&table, [Interval::new(0.0, 0.5); 3]).unresolved
    };
    assert!(unresolved(|[x, ..]| f64::from((x - 0.3).abs() < 5e-5)) >= 1.0);
    assert_eq!(unresolved(|[x, ..]| x.sin()), 0.0);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn batches_and_enclosures_agree_with_single_values(
        counts in prop::collection::vec(2..24_usize, 1..=3),
        is_cubic: bool,
        is_derivative: bool,
        ends in prop::array::uniform3((-1.5..3.0_f64, prop_oneof![Just(0.0), 0.0..0.1_f64, 0.0..5.0_f64])),
        fractions in prop::array::uniform3(0.0..1.0_f64),
    ) {
        let table = sampled(|[x, y, t]| (37.0 * x * x + 11.0 * y + 53.0 * t).sin(), &counts, if is_cubic { 3 } else { 1 });
        let table = if is_derivative { table.derivative(Variable::X) } else { table };
        let extent = ends.map(|(low, width)| Interval::new(low, low + width));
        let [x, y, t] = [0, 1, 2].map(|c| extent[c].at(fractions[c]));
        let (value, range) = (table.value(x, y, t), Encloser::new([&table]).over(&table, extent).range);
        prop_assert!(range.distance(value) < 1e-11, "{value} is not in {range:?}");
        prop_assert!((Program::compile(&[table]).values(t, &[x], &[y])[0] - value).abs() < 1e-11);
    }
}
