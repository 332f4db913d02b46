//! Cholesky factorisation by the multifrontal method (Liu, SIAM Review 34, 1992).
//!
//! Neighbouring columns of the factor that have the same rows form a *front*, and are eliminated together as a dense
//! matrix. The Schur complement is added to the parent front.

use std::iter::zip;
use std::ops::Range;

use eldg_mesh::lanes::*;
use fearless_simd::f64x8;

/// A front takes in the next column at the price of storing this many zeros, since small fronts are slow (Ashcraft and
/// Grimes, 1989).
const MAX_ZEROS: usize = 8;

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
pub(super) struct Fronts {
    fronts: Vec<Front>,
    /// The most unknowns in any front.
    largest: usize,
}

/// Each front's columns in turn, from the diagonal down. The diagonal holds the inverse of its entry. Each end is
/// padded with a vector of zeros.
pub(crate) struct Factor(Vec<f64>);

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
            let zeros =
                |front: &Front| (below.len() + 1 - front.below.len()) * front.columns.len() * block * block;
            let is_continued = children.last() == Some(&last) && zeros(&fronts[last]) <= MAX_ZEROS;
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
        let largest = fronts.iter().map(|front| front.columns.len() + front.below.len()).max().unwrap_or(0);
        Self { fronts, largest }
    }

    /// How many entries a factor has.
    pub(super) fn entries(&self) -> usize {
        self.fronts.iter().map(Front::entries).sum()
    }

    /// `None` unless the matrix is positive definite.
    pub(super) fn factor(&self, pattern: &Columns, values: &[f64]) -> Option<Factor> {
        let (mut factor, mut dense) = (Vec::with_capacity(self.entries() + 2 * WIDEST), Vec::new());
        factor.extend([0.0; WIDEST]);
        let (mut places, mut updates) = (vec![0; pattern.starts.len()], vec![Vec::new(); self.fronts.len()]);
        for (index, front) in self.fronts.iter().enumerate() {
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
                let rows: Vec<_> = self.fronts[child].below.iter().map(|&row| places[row as usize]).collect();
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
        factor.extend([0.0; WIDEST]);
        Some(Factor(factor))
    }

    /// Replaces the right-hand side by the solution.
    pub(super) fn solve(&self, Factor(factor): &Factor, vector: &mut [f64]) {
        with_lanes!(|simd| {
            self.substitute_forward(simd, factor, vector);
            self.substitute_back(simd, factor, vector);
        });
    }

    /// A front's columns are short, so each is taken as whole vectors. What they overrun is not used again.
    #[inline(always)]
    fn substitute_forward<S: Simd>(&self, simd: S, factor: &[f64], vector: &mut [f64]) {
        let (mut local, mut first) = (Buffer::new(self.largest + WIDEST), WIDEST);
        let local = &mut *local;
        for Front { columns, below, .. } in &self.fronts {
            let size = columns.len() + below.len();
            zip(&mut *local, &vector[columns.clone()]).for_each(|(own, value)| *own = *value);
            zip(&mut local[columns.len()..], below).for_each(|(own, &row)| *own = vector[row as usize]);
            for column in 0..columns.len() {
                let value = local[column] * factor[first];
                for place in ((column + 1) / WIDEST * WIDEST..size).step_by(WIDEST) {
                    let entries = read(simd, factor, first + place - column);
                    write(local, place, entries.mul_add(-value, read(simd, local, place)));
                }
                (vector[columns.start + column], first) = (value, first + size - column);
            }
            zip(below, &local[columns.len()..]).for_each(|(&row, &rest)| vector[row as usize] = rest);
        }
    }

    /// Here the entries that whole vectors overrun meet zeros.
    #[inline(always)]
    fn substitute_back<S: Simd>(&self, simd: S, factor: &[f64], vector: &mut [f64]) {
        let (mut local, mut first) = (Buffer::new(self.largest + WIDEST), factor.len() - WIDEST);
        let (local, nothing) = (&mut *local, f64x8::splat(simd, 0.0));
        for Front { columns, below, .. } in self.fronts.iter().rev() {
            let size = columns.len() + below.len();
            (0..size).step_by(WIDEST).for_each(|place| write(local, place, nothing));
            zip(&mut local[columns.len()..], below).for_each(|(own, &row)| *own = vector[row as usize]);
            for column in (0..columns.len()).rev() {
                first -= size - column;
                let mut sums = nothing;
                for place in ((column + 1) / WIDEST * WIDEST..size).step_by(WIDEST).rev() {
                    sums = read(simd, factor, first + place - column).mul_add(read(simd, local, place), sums);
                }
                let sum =
                    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
                local[column] = (vector[columns.start + column] - sum) * factor[first];
                vector[columns.start + column] = local[column];
            }
        }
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
