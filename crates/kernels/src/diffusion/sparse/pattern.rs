//! Sparse symmetric positive definite matrices, with their unknowns in the approximate minimum degree order.

use super::frontal::{Columns, Factor, Fronts};

/// Where a matrix may have entries. Its values are kept apart, so that several matrices can share one pattern.
pub(crate) struct Pattern {
    /// Each unknown's place in the order of elimination, which is that of the columns.
    places: Vec<u32>,
    columns: Columns,
    fronts: Fronts,
}

impl Pattern {
    /// For `count` nodes of `block` unknowns each. `links` are the pairs of nodes that are coupled, in any order.
    pub(crate) fn new(count: usize, block: usize, links: impl Iterator<Item = [usize; 2]> + Clone) -> Self {
        let Columns { starts, rows } = lower_triangle(count, links.clone());
        let [starts, rows] =
            [starts, rows].map(|list| list.into_iter().map(|index| index as i32).collect::<Vec<_>>());
        let (_, ranks, _) =
            amd::order(count as i32, &starts, &rows, &amd::Control::default()).expect("the pattern is valid");
        let rank = |node: usize| ranks[node] as usize;
        let nodes = lower_triangle(count, links.map(|link| link.map(rank)));
        let mut columns = Columns { starts: vec![0], rows: Vec::new() };
        for column in 0..count * block {
            let unknowns = |&node: &u32| node * block as u32..(node + 1) * block as u32;
            let rows = nodes.rows[nodes.of(column / block)].iter().flat_map(unknowns);
            columns.rows.extend(rows.filter(|&row| row as usize >= column));
            columns.starts.push(columns.rows.len() as u32);
        }
        let places = (0..count * block)
            .map(|unknown| (rank(unknown / block) * block + unknown % block) as u32)
            .collect();
        Self { places, columns, fronts: Fronts::new(&nodes, block) }
    }

    /// The values of a matrix of zeros.
    pub(crate) fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.columns.rows.len()]
    }

    /// Adds to an entry. The caller must add the same to the transposed entry, since only one of them is stored.
    pub(crate) fn add(&self, values: &mut [f64], [row, column]: [usize; 2], amount: impl FnOnce() -> f64) {
        let (row, column) = (self.places[row], self.places[column] as usize);
        if row as usize >= column {
            let entries = self.columns.of(column);
            values[entries.start + self.columns.rows[entries].partition_point(|&known| known < row)] +=
                amount();
        }
    }

    /// Like [`Self::add`], for all the entries that couple two nodes of `BLOCK` unknowns.
    #[inline]
    pub(crate) fn add_block<const BLOCK: usize>(
        &self,
        values: &mut [f64],
        nodes: [usize; 2],
        amount: impl Fn(usize, usize) -> f64,
    ) {
        let [row, column] = nodes.map(|node| self.places[node * BLOCK]);
        if row < column {
            return;
        }
        let first = self.columns.rows[self.columns.of(column as usize)].partition_point(|&known| known < row);
        for n in 0..BLOCK {
            // Each column starts one row lower than the last.
            let start = self.columns.starts[column as usize + n] as usize + first - n;
            (if row == column { n } else { 0 }..BLOCK).for_each(|m| values[start + m] += amount(m, n));
        }
    }

    /// Gives an equation to each unknown that has none.
    pub(crate) fn replace_zeros_on_diagonal(&self, values: &mut [f64]) {
        for &start in &self.columns.starts[..self.places.len()] {
            values[start as usize] += f64::from(values[start as usize] == 0.0);
        }
    }

    /// How many entries a factor has.
    pub(crate) fn factor_size(&self) -> usize {
        self.fronts.entries()
    }

    /// `None` unless the matrix is positive definite.
    pub(crate) fn factor(&self, values: &[f64]) -> Option<Factor> {
        self.fronts.factor(&self.columns, values)
    }

    pub(crate) fn solve(&self, factor: &Factor, right: &[f64]) -> Vec<f64> {
        let mut ordered = vec![0.0; right.len()];
        self.places.iter().zip(right).for_each(|(&place, &entry)| ordered[place as usize] = entry);
        self.fronts.solve(factor, &mut ordered);
        self.places.iter().map(|&place| ordered[place as usize]).collect()
    }
}

fn lower_triangle(count: usize, links: impl Iterator<Item = [usize; 2]>) -> Columns {
    let mut columns: Vec<_> = (0..count as u32).map(|node| vec![node]).collect();
    for [one, other] in links {
        let (column, row) = (&mut columns[one.min(other)], one.max(other) as u32);
        if let Err(place) = column.binary_search(&row) {
            column.insert(place, row);
        }
    }
    let ends = columns.iter().scan(0, |end, column| {
        *end += column.len() as u32;
        Some(*end)
    });
    Columns { starts: [0].into_iter().chain(ends).collect(), rows: columns.concat() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use eldg_formula::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        /// The matrix is a graph's Laplacian with full blocks, plus a multiple of the identity.
        #[test]
        fn a_solve_undoes_a_product(
            count in 1..30_usize,
            block in 1..8_usize,
            links in prop::collection::vec([0..30_usize, 0..30_usize], 0..80),
        ) {
            let links: Vec<_> = links.iter().map(|link| link.map(|node| node % count)).collect();
            let (pattern, size) = (Pattern::new(count, block, links.iter().copied()), count * block);
            let expected: Vec<_> = (0..size).map(|n| (n as f64).sin()).collect();
            let (mut values, mut product) = (pattern.zeros(), Vec::from_iter(expected.iter().map(|own| 0.1 * own)));
            for (&[one, other], m, n) in links.iter().flat_map(|link| (0..block * block).map(move |e| (link, e / block, e % block))) {
                let [a, b] = [one * block + m, other * block + n];
                for (entry, sign) in [([a, a], 1.0), ([b, b], 1.0), ([a, b], -1.0), ([b, a], -1.0)] {
                    let amount = sign * (1 + (a + 2 * b) % 3) as f64;
                    pattern.add(&mut values, entry, || amount);
                    product[entry[0]] += amount * expected[entry[1]];
                }
            }
            let shifted = |shift: f64| {
                let mut values = values.clone();
                (0..size).for_each(|n| pattern.add(&mut values, [n, n], || shift));
                values
            };
            prop_assert!(pattern.factor(&shifted(-0.1)).is_none());
            let found = pattern.solve(&pattern.factor(&shifted(0.1)).unwrap(), &product);
            prop_assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-10));
        }
    }
}
