//! Sparse symmetric positive definite matrices, factored as L D Lᵀ in the approximate minimum degree order.

/// Where a matrix may have entries. Its values are kept apart, so that several matrices can share one pattern.
///
/// The upper triangle is stored by columns, with the unknowns in their order of elimination.
pub(super) struct Pattern {
    /// Each unknown's place in that order.
    places: Vec<u32>,
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// The entries in each column of L, and the elimination tree.
    counts: Vec<u32>,
    tree: Vec<Option<u32>>,
}

pub(super) struct Factor {
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
    inverse_diagonal: Vec<f64>,
}

impl Pattern {
    /// For so many nodes of `block` unknowns each. `links` are the pairs of nodes that are coupled, in any order.
    pub(super) fn new(nodes: usize, block: usize, links: impl Iterator<Item = [usize; 2]> + Clone) -> Self {
        let (starts, rows) = upper_triangle(nodes, links.clone());
        let (_, ranks, _) =
            amd::order(nodes as i32, &signed(&starts), &signed(&rows), &amd::Control::default())
                .expect("the pattern is valid");
        let rank = |node: usize| ranks[node] as usize;
        let (node_starts, node_rows) = upper_triangle(nodes, links.map(|link| link.map(rank)));
        let (mut starts, mut rows) = (vec![0], Vec::new());
        for column in 0..nodes * block {
            let above =
                &node_rows[node_starts[column / block] as usize..node_starts[column / block + 1] as usize];
            let unknowns = above.iter().flat_map(|&node| node * block as u32..(node + 1) * block as u32);
            rows.extend(unknowns.filter(|&row| row as usize <= column));
            starts.push(rows.len() as u32);
        }
        let size = nodes * block;
        let (mut counts, mut tree) = (vec![0; size], vec![None; size]);
        ldl::etree(size as u32, &starts, &rows, &mut vec![0; size], &mut counts, &mut tree)
            .expect("the limit on the unknowns keeps the factor's size within 32 bits");
        let places =
            (0..size).map(|unknown| (rank(unknown / block) * block + unknown % block) as u32).collect();
        Self { places, starts, rows, counts, tree }
    }

    /// The values of a matrix of zeros.
    pub(super) fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.rows.len()]
    }

    /// Adds to an entry of a symmetric matrix. The same must be added to its mirror image.
    pub(super) fn add(&self, values: &mut [f64], [row, column]: [usize; 2], amount: f64) {
        let (row, column) = (self.places[row], self.places[column] as usize);
        if row as usize <= column {
            let first = self.starts[column] as usize;
            let above = &self.rows[first..self.starts[column + 1] as usize];
            values[first + above.partition_point(|&known| known < row)] += amount;
        }
    }

    pub(super) fn product(&self, values: &[f64], vector: &[f64]) -> Vec<f64> {
        self.in_order(vector, |vector| {
            let mut product = vec![0.0; vector.len()];
            for (column, ends) in self.starts.windows(2).enumerate() {
                let (above, diagonal) = (ends[0] as usize..ends[1] as usize - 1, ends[1] as usize - 1);
                let mut sum = values[diagonal] * vector[column];
                for (&row, value) in self.rows[above.clone()].iter().zip(&values[above]) {
                    sum += value * vector[row as usize];
                    product[row as usize] += value * vector[column];
                }
                product[column] += sum;
            }
            product
        })
    }

    /// How many entries a factor has.
    pub(super) fn factor_size(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).sum()
    }

    /// `None` unless the matrix is positive definite.
    pub(super) fn factor(&self, values: &[f64]) -> Option<Factor> {
        let (size, entries) = (self.places.len(), self.factor_size());
        let mut factor = Factor {
            starts: vec![0; size + 1],
            rows: vec![0; entries],
            values: vec![0.0; entries],
            inverse_diagonal: vec![0.0; size],
        };
        let positive = ldl::factor(
            size as u32,
            &self.starts,
            &self.rows,
            values,
            &mut factor.starts,
            &mut factor.rows,
            &mut factor.values,
            &mut vec![0.0; size],
            &mut factor.inverse_diagonal,
            &self.counts,
            &self.tree,
            &mut vec![ldl::Marker::Unused; size],
            &mut vec![0; 3 * size],
            &mut vec![0.0; size],
        );
        (positive == Ok(size as u32)).then_some(factor)
    }

    pub(super) fn solve(&self, factor: &Factor, right: &[f64]) -> Vec<f64> {
        self.in_order(right, |mut vector| {
            let Factor { starts, rows, values, inverse_diagonal } = factor;
            ldl::solve(vector.len() as u32, starts, rows, values, inverse_diagonal, &mut vector);
            vector
        })
    }

    /// Applies a map that takes and gives its unknowns in the order of elimination.
    fn in_order(&self, vector: &[f64], map: impl FnOnce(Vec<f64>) -> Vec<f64>) -> Vec<f64> {
        let mut ordered = vec![0.0; vector.len()];
        self.places.iter().zip(vector).for_each(|(&place, &entry)| ordered[place as usize] = entry);
        let result = map(ordered);
        self.places.iter().map(|&place| result[place as usize]).collect()
    }
}

/// The start of each column and the rows in it, with the diagonal last.
fn upper_triangle(nodes: usize, links: impl Iterator<Item = [usize; 2]>) -> (Vec<u32>, Vec<u32>) {
    let mut columns: Vec<_> = (0..nodes as u32).map(|node| vec![node]).collect();
    for [one, other] in links {
        let (column, row) = (&mut columns[one.max(other)], one.min(other) as u32);
        if let Err(place) = column.binary_search(&row) {
            column.insert(place, row);
        }
    }
    let ends = columns.iter().scan(0, |end, column| {
        *end += column.len() as u32;
        Some(*end)
    });
    ([0].into_iter().chain(ends).collect(), columns.concat())
}

fn signed(indices: &[u32]) -> Vec<i32> {
    indices.iter().map(|&index| index as i32).collect()
}
