//! Cholesky factorisation by the multifrontal method (Liu, SIAM Review 34, 1992).
//!
//! Neighbouring columns of the factor that have the same rows form a *front*, and are eliminated together as a dense
//! matrix. The Schur complement is added to the parent front.

use std::iter::zip;
use std::ops::Range;

use eldg_mesh::lanes::with_lanes;

/// The lower triangle of a symmetric pattern by columns, each with its diagonal first.
pub(super) struct Columns {
    pub(super) starts: Vec<u32>,
    pub(super) rows: Vec<u32>,
}

impl Columns {
    pub(super) fn of(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }
}

struct Front {
    columns: Range<usize>,
    /// The later unknowns that its columns reach, in order.
    below: Vec<u32>,
    children: Vec<usize>,
}

/// The structure of a factor, which serves every matrix of one pattern.
pub(super) struct Fronts(Vec<Front>);

/// Each front's columns in turn, from the diagonal down. The diagonal holds the inverse of its entry.
pub(super) struct Factor(Vec<f64>);

impl Fronts {
    /// For a pattern of nodes with `block` unknowns each.
    pub(super) fn new(nodes: &Columns, block: usize) -> Self {
        let count = nodes.starts.len() - 1;
        let (mut fronts, mut waiting) = (Vec::<Front>::new(), vec![Vec::<usize>::new(); count]);
        for node in 0..count {
            let mut children = std::mem::take(&mut waiting[node]);
            let mut below = nodes.rows[nodes.of(node)][1..].to_vec();
            children.iter().for_each(|&child| below.extend(&fronts[child].below[1..]));
            below.sort_unstable();
            below.dedup();
            let last = fronts.len().wrapping_sub(1);
            let is_continued = children.last() == Some(&last) && fronts[last].below.len() == below.len() + 1;
            let mut first = node;
            if let Some(continued) = fronts.pop_if(|_| is_continued) {
                children.pop();
                children.extend(continued.children);
                first = continued.columns.start;
            }
            below.first().into_iter().for_each(|&parent| waiting[parent as usize].push(fronts.len()));
            fronts.push(Front { columns: first..node + 1, below, children });
        }
        for front in &mut fronts {
            front.columns = front.columns.start * block..front.columns.end * block;
            let unknowns = |&node: &u32| node * block as u32..(node + 1) * block as u32;
            front.below = front.below.iter().flat_map(unknowns).collect();
        }
        Self(fronts)
    }

    /// How many entries a factor has.
    pub(super) fn entries(&self) -> usize {
        self.0.iter().map(Front::entries).sum()
    }

    /// `None` unless the matrix is positive definite.
    pub(super) fn factor(&self, pattern: &Columns, values: &[f64]) -> Option<Factor> {
        let (mut factor, mut dense) = (Vec::with_capacity(self.entries()), Vec::new());
        let (mut places, mut updates) = (vec![0; pattern.starts.len()], vec![Vec::new(); self.0.len()]);
        for (index, front) in self.0.iter().enumerate() {
            let (width, size) = (front.columns.len(), front.columns.len() + front.below.len());
            let unknowns = front.columns.clone().chain(front.below.iter().map(|&row| row as usize));
            unknowns.enumerate().for_each(|(place, unknown)| places[unknown] = place);
            dense.clear();
            dense.resize(size * size, 0.0);
            for (column, own) in zip(front.columns.clone(), dense.chunks_mut(size)) {
                pattern
                    .of(column)
                    .for_each(|entry| own[places[pattern.rows[entry] as usize]] = values[entry]);
            }
            for &child in &front.children {
                let (update, mut first) = (std::mem::take(&mut updates[child]), 0);
                let rows: Vec<_> = self.0[child].below.iter().map(|&row| places[row as usize]).collect();
                for (n, &column) in rows.iter().enumerate() {
                    let own = &mut dense[column * size..][..size];
                    zip(&rows[n..], &update[first..]).for_each(|(&row, entry)| own[row] += entry);
                    first += rows.len() - n;
                }
            }
            with_lanes!(|_simd| eliminate(&mut dense, size, width))?;
            updates[index].reserve_exact(front.below.len() * (front.below.len() + 1) / 2);
            for (column, own) in dense.chunks(size).enumerate() {
                if column < width { &mut factor } else { &mut updates[index] }
                    .extend_from_slice(&own[column..]);
            }
        }
        Some(Factor(factor))
    }

    /// Replaces the right-hand side by the solution.
    pub(super) fn solve(&self, Factor(factor): &Factor, vector: &mut [f64]) {
        let mut local = Vec::new();
        let gather = |front: &Front, vector: &[f64], local: &mut Vec<f64>| {
            local.clear();
            local.extend_from_slice(&vector[front.columns.clone()]);
            local.extend(front.below.iter().map(|&row| vector[row as usize]));
        };
        with_lanes!(|_simd| {
            let mut first = 0;
            for front in &self.0 {
                gather(front, vector, &mut local);
                for column in 0..front.columns.len() {
                    let (entries, value) =
                        (&factor[first + 1..][..local.len() - column - 1], local[column] * factor[first]);
                    for (rest, entry) in zip(&mut local[column + 1..], entries) {
                        *rest -= value * entry;
                    }
                    (vector[front.columns.start + column], first) = (value, first + 1 + entries.len());
                }
                zip(&front.below, &local[front.columns.len()..])
                    .for_each(|(&row, &rest)| vector[row as usize] = rest);
            }
            for front in self.0.iter().rev() {
                gather(front, vector, &mut local);
                for column in (0..front.columns.len()).rev() {
                    first -= local.len() - column;
                    local[column] =
                        (local[column] - dot(&factor[first + 1..], &local[column + 1..])) * factor[first];
                    vector[front.columns.start + column] = local[column];
                }
            }
        });
    }
}

impl Front {
    fn entries(&self) -> usize {
        self.columns.len() * (self.columns.len() + 1) / 2 + self.columns.len() * self.below.len()
    }
}

/// Eliminates the first `width` unknowns from the lower triangle of a dense matrix, which is stored by columns.
#[inline(always)]
fn eliminate(dense: &mut [f64], size: usize, width: usize) -> Option<()> {
    /// A column is updated by this many earlier ones at once, which saves loading and storing it.
    const AT_ONCE: usize = 6;
    for column in 0..size {
        let (earlier, own) = dense.split_at_mut(column * size);
        let (own, earlier) = (&mut own[column..size], &earlier[..column.min(width) * size]);
        let groups = earlier.chunks_exact(AT_ONCE * size);
        for one in groups.remainder().chunks_exact(size) {
            for (entry, other) in zip(&mut *own, &one[column..]) {
                *entry -= one[column] * other;
            }
        }
        for group in groups {
            let [a, b, c, d, e, f]: [&[f64]; AT_ONCE] =
                std::array::from_fn(|n| &group[n * size + column..][..own.len()]);
            for n in 0..own.len() {
                own[n] -=
                    (a[0] * a[n] + b[0] * b[n]) + (c[0] * c[n] + d[0] * d[n]) + (e[0] * e[n] + f[0] * f[n]);
            }
        }
        if column < width {
            let scale = Some(own[0]).filter(|&pivot| pivot > 0.0)?.sqrt().recip();
            own.iter_mut().for_each(|entry| *entry *= scale);
            own[0] = scale;
        }
    }
    Some(())
}

/// Stops at the end of `other`. Four partial sums let it vectorise.
#[inline(always)]
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((fours, rest), (other_fours, other_rest)) =
        (one[..other.len()].as_chunks::<4>(), other.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (one, other) in zip(fours, other_fours) {
        sums = std::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
    }
    (sums[0] + sums[1])
        + (sums[2] + sums[3])
        + zip(rest, other_rest).map(|(one, other)| one * other).sum::<f64>()
}
