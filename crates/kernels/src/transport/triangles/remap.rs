//! The moments of the old solution over each upstream triangle, as a sum over its *pieces*: its parts in each cell.
//!
//! Beyond a wall, the largest piece's polynomial continues. Beyond an inflow side, `inflow` takes over.

use eldg_mesh::element::triangle::BASIS;
use eldg_mesh::element::{mode, mode_count};
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::{bounds, dot};
use eldg_mesh::{Frame, RowMut, SideAmounts, Triangles};

use super::clip::{Clipper, Moments, WHOLE, by_degree, moments};

/// A smaller fraction of an upstream triangle is rounding: as a piece, and as its part outside the mesh.
const MIN_PIECE: f64 = 1e-15;
const MIN_OUTSIDE: f64 = 1e-9;
/// The upstream triangles in one search. Cells are numbered so that these lie close together.
const GROUP: usize = 16;

/// The pieces of one row's upstream triangles.
#[derive(Default)]
pub(super) struct Pieces {
    pieces: Vec<Piece>,
    /// For each piece, the integral of each of the donor's monomials times each of the upstream triangle's.
    matrices: Vec<f64>,
    /// The columns whose upstream triangles reach out through a side that the flow crosses.
    pub(super) entering: Vec<usize>,
}

struct Piece {
    column: u32,
    donor: u32,
    /// The side that it lies beyond, if it does. That is a wall, past which the donor's polynomial continues.
    beyond: Option<u16>,
}

/// The cells near some neighbouring upstream triangles, which share one search of the tree.
#[derive(Default)]
struct Donors {
    cells: Vec<usize>,
    boxes: Vec<[Point; 2]>,
    chosen: Vec<usize>,
}

impl Donors {
    fn search(&mut self, triangles: &Triangles, group: &[[Point; 3]]) {
        triangles.locator.cells_in(bounds(group.as_flattened().iter().copied()), &mut self.cells);
        self.boxes.clear();
        self.boxes.extend(self.cells.iter().map(|&cell| bounds(triangles.corners(cell))));
        self.chosen.resize(self.cells.len(), 0);
    }

    /// Those whose boxes meet that of one triangle of the group.
    fn near(&mut self, corners: [Point; 3]) -> &[usize] {
        let ([low, high], mut count) = (bounds(corners), 0);
        for (&cell, [from, to]) in self.cells.iter().zip(&self.boxes) {
            self.chosen[count] = cell;
            count += usize::from(
                (from[0] <= high[0]) & (from[1] <= high[1]) & (to[0] >= low[0]) & (to[1] >= low[1]),
            );
        }
        &self.chosen[..count]
    }
}

impl Pieces {
    /// For the degree `N` − 1, with `K` = 2 `N` − 1. `open_edges` says which boundary edges the flow crosses.
    pub(super) fn new<const N: usize, const K: usize>(
        triangles: &Triangles,
        open_edges: &[bool],
        upstream: impl Iterator<Item = [Point; 3]>,
    ) -> Self {
        let (mut row, mut clipper, upstream) =
            (Self::default(), Clipper::default(), Vec::from_iter(upstream));
        let mut donors = Donors::default();
        for (column, &corners) in upstream.iter().enumerate() {
            if column % GROUP == 0 {
                donors.search(triangles, &upstream[column..upstream.len().min(column + GROUP)]);
            }
            let frame = Frame::new(corners);
            let piece = |donor: usize, beyond| Piece { column: column as u32, donor: donor as u32, beyond };
            let (mut missing, mut largest) = (WHOLE, (0.0, None));
            let (mut side, mut is_at_open_edge) = (None, false);
            for &donor in donors.near(corners) {
                let [a, b, c] = triangles.corners(donor);
                let polygon = clipper.clip([frame.place(a), frame.place(b), frame.place(c)]);
                let Some(own) = (!polygon.is_empty()).then(|| moments::<K>(polygon)) else { continue };
                if own[0][0] > MIN_PIECE {
                    by_degree!(K, |a, b| { missing[a][b] -= own[a][b] });
                    largest = if own[0][0] > largest.0 { (own[0][0], Some(donor)) } else { largest };
                    for edge in triangles.boundary_edges_of(donor) {
                        side = Some(triangles.side_of[edge] as u16);
                        is_at_open_edge |= open_edges.get(edge) == Some(&true);
                    }
                    row.add::<N, K>(triangles, &frame, piece(donor, None), &own);
                }
            }
            match largest.1 {
                Some(_) if side.is_none() => {}
                Some(donor) if !is_at_open_edge || missing[0][0] < MIN_OUTSIDE => {
                    row.add::<N, K>(triangles, &frame, piece(donor, side), &missing);
                }
                _ => row.entering.push(column),
            }
        }
        row.matrices.shrink_to_fit();
        row
    }

    /// The donor's ξ and η are affine in the upstream triangle's, so each power of them follows from the one below.
    #[inline(never)]
    fn add<const N: usize, const K: usize>(
        &mut self,
        triangles: &Triangles,
        frame: &Frame,
        piece: Piece,
        moments: &Moments,
    ) {
        let of_donor = &triangles.frames[piece.donor as usize];
        let origin = of_donor.place(frame.point([0.0; 2]));
        let [xi, eta] = [0, 1].map(|c| {
            let gradient = of_donor.gradients[c];
            [origin[c], dot(gradient, frame.spans[0]), dot(gradient, frame.spans[1])]
        });
        let (first, scale) = (self.matrices.len(), 2.0 * frame.area());
        self.matrices.resize(first + mode_count(N).pow(2), 0.0);
        let matrix = &mut self.matrices[first..][..mode_count(N).pow(2)];
        let times = |[constant, of_a, of_b]: [f64; 3], below: &mut Moments, powers: usize| {
            by_degree!(K - 1, |a, b| {
                if a + b + powers < K {
                    below[a][b] = constant * below[a][b] + of_a * below[a + 1][b] + of_b * below[a][b + 1];
                }
            });
        };
        let mut of_xi = *moments;
        for p in 0..N {
            let mut of_both = of_xi;
            for q in 0..N - p {
                by_degree!(N, |a, b| {
                    matrix[mode(p, q) * mode_count(N) + mode(a, b)] = scale * of_both[a][b]
                });
                if p + q + 1 < N {
                    times(eta, &mut of_both, p + q + 1);
                }
            }
            if p + 1 < N {
                times(xi, &mut of_xi, p + 1);
            }
        }
        self.pieces.push(piece);
    }

    /// Adds ∫ u ψ to the first lines of a row, given each cell's monomial coefficients, and to `outside` the mass
    /// beyond walls.
    #[inline(always)]
    pub(super) fn apply<const N: usize>(
        &self,
        monomials: &[f64],
        row: &mut RowMut,
        outside: &mut SideAmounts,
    ) {
        let (modes, basis) = (mode_count(N), &*BASIS);
        let mut matrices = self.matrices.chunks_exact(modes * modes);
        for of_cell in self.pieces.chunk_by(|one, other| one.column == other.column) {
            let mut sums = [0.0; 10];
            for (piece, matrix) in of_cell.iter().zip(&mut matrices) {
                let (before, terms) = (sums[0], &monomials[piece.donor as usize * modes..][..modes]);
                for (term, line) in terms.iter().zip(matrix.chunks_exact(modes)) {
                    (0..modes).for_each(|m| sums[m] += term * line[m]);
                }
                if let Some(side) = piece.beyond {
                    outside[side.into()] += sums[0] - before;
                }
            }
            for (m, of_mode) in basis.iter().enumerate().take(modes) {
                row.line(m)[of_cell[0].column as usize] +=
                    (0..modes).map(|n| of_mode[n] * sums[n]).sum::<f64>();
            }
        }
    }
}

/// A cell that an edge of a side sweeps over, with the signed integral of each monomial.
#[derive(Clone)]
pub(super) struct Swept {
    pub(super) side: usize,
    pub(super) cell: usize,
    pub(super) integrals: [f64; 10],
}

/// The upstream triangles cover the mesh, except for the signed areas that the boundary edges sweep over. For one edge
/// and its feet, this gives each cell that it sweeps over.
pub(super) fn swept(triangles: &Triangles, edge: usize, feet: [Point; 2]) -> Vec<Swept> {
    let [start, end] = triangles.boundary_ends(edge);
    let (polygon, mut near, mut clipper) = ([feet[0], feet[1], end, start], Vec::new(), Clipper::default());
    triangles.locator.cells_in(bounds(polygon), &mut near);
    let in_cell = |cell: usize| {
        let frame = &triangles.frames[cell];
        let part =
            Some(clipper.clip(polygon.map(|corner| frame.place(corner)))).filter(|part| !part.is_empty())?;
        let (moments, mut integrals) = (moments::<4>(part), [0.0; 10]);
        by_degree!(4, |a, b| { integrals[mode(a, b)] = 2.0 * frame.area() * moments[a][b] });
        Some(Swept { side: triangles.side_of[edge], cell, integrals })
    };
    near.into_iter().filter_map(in_cell).collect()
}
