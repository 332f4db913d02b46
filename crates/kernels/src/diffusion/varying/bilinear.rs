//! The preconditioner's coarse level: continuous bilinear functions, with the five-point form of 1 + τ A.

use std::iter::zip;
use std::sync::Arc;

use eldg_mesh::Grid;
use eldg_mesh::element::{gauss, modes};
use eldg_mesh::lanes::WIDEST;

use super::operator::FaceBlock;
use super::strips::Places;
use crate::diffusion::medium::Medium;
use crate::diffusion::sparse::{Factor, Pattern};

/// A cell's corners, as whether each is at its high end in x and in y.
const CORNERS: [[bool; 2]; 4] = [[false, false], [true, false], [false, true], [true, true]];
/// The pairs of corners that lie along x, and along y.
const EDGES: [[[usize; 2]; 2]; 2] = [[[0, 1], [2, 3]], [[0, 2], [1, 3]]];

/// For each cell in the order of the rows, and each direction: A's term in a function that rises by 1 across it.
pub(super) fn couplings(mesh: &Grid, degree: usize, medium: &Medium) -> Vec<[f64; 2]> {
    let along = |c: usize, cell: [usize; 2]| {
        let lines = zip(&medium.lines[c][cell[1 - c] * (degree + 1)..], gauss(degree + 1));
        let terms = lines.map(|(line, (_, weight))| weight * line[cell[c]].of_unit_rise(degree));
        terms.sum::<f64>() / mesh.axis(c).spacing()
    };
    let cells = (0..mesh.y.cells).flat_map(|j| (0..mesh.x.cells).map(move |i| [i, j]));
    cells.map(|cell| [0, 1].map(|c| along(c, cell))).collect()
}

pub(super) struct Bilinear {
    columns: usize,
    /// The vertices at each cell's corners.
    corners: Vec<[u32; 4]>,
    vertices: usize,
    /// Each mode that a bilinear function has, with that mode of each corner's function.
    modes: Vec<(usize, [f64; 4])>,
    pattern: Pattern,
}

impl Bilinear {
    pub(super) fn new(mesh: &Grid, degree: usize) -> Self {
        let [width, height] = [mesh.x, mesh.y].map(|axis| axis.cells + usize::from(!axis.is_periodic()));
        let of_cell = |i: usize, j: usize| {
            CORNERS.map(|[right, top]| {
                ((j + usize::from(top)) % height * width + (i + usize::from(right)) % width) as u32
            })
        };
        let corners: Vec<_> =
            (0..mesh.y.cells).flat_map(|j| (0..mesh.x.cells).map(move |i| of_cell(i, j))).collect();
        let links = corners
            .iter()
            .flat_map(|own| EDGES.as_flattened().iter().map(|edge| edge.map(|k| own[k] as usize)));
        let hat = |p: usize, is_high: bool| {
            if p == 0 { 0.5 } else { (if is_high { 1.0 } else { -1.0 }) / 12_f64.sqrt() }
        };
        let bilinear = modes(2, degree).into_iter().enumerate().filter(|(_, [p, q])| *p < 2 && *q < 2);
        Self {
            columns: mesh.x.cells,
            vertices: width * height,
            modes: bilinear
                .map(|(m, [p, q])| (m, CORNERS.map(|[right, top]| hat(p, right) * hat(q, top))))
                .collect(),
            pattern: Pattern::new(width * height, 1, links),
            corners,
        }
    }

    /// Each face comes with the term in A that it gives to a constant.
    pub(super) fn factor(
        &self,
        tau: f64,
        couplings: &[[f64; 2]],
        faces: &[FaceBlock],
        terms: &[f64],
    ) -> Option<Arc<Factor>> {
        let mut values = self.pattern.zeros();
        let mut add = |pair: [u32; 2], amount: f64| {
            self.pattern.add(&mut values, pair.map(|own| own as usize), || amount)
        };
        for (corners, couplings) in zip(&self.corners, couplings) {
            corners.iter().for_each(|&vertex| add([vertex; 2], 0.25));
            for (edges, coupling) in zip(EDGES, couplings) {
                for [a, b] in edges.map(|edge| edge.map(|k| corners[k])).into_iter().filter(|[a, b]| a != b) {
                    for (pair, sign) in [([a, a], 1.0), ([b, b], 1.0), ([a, b], -1.0), ([b, a], -1.0)] {
                        add(pair, sign * tau * coupling / 2.0);
                    }
                }
            }
        }
        for (FaceBlock { face, cell: [i, j], .. }, term) in zip(faces, terms) {
            let corners = zip(self.corners[j * self.columns + i], CORNERS);
            corners
                .filter(|(_, is_high)| is_high[face.side.direction] == face.side.is_high)
                .for_each(|(vertex, _)| add([vertex; 2], tau * term / 2.0));
        }
        self.pattern.factor(&values).map(Arc::new)
    }

    /// Adds the bilinear function that corrects a residual.
    pub(super) fn correct(
        &self,
        factor: &Factor,
        Places(places): &Places,
        residual: &[f64],
        correction: &mut [f64],
    ) {
        let mut right = vec![0.0; self.vertices];
        for (corners, place) in zip(&self.corners, places) {
            let mut sums = [0.0; 4];
            for (m, weights) in &self.modes {
                let value = residual[place + m * WIDEST];
                (0..4).for_each(|k| sums[k] += weights[k] * value);
            }
            zip(corners, sums).for_each(|(&vertex, sum)| right[vertex as usize] += sum);
        }
        let solution = self.pattern.solve(factor, &right);
        for (corners, place) in zip(&self.corners, places) {
            let values = corners.map(|vertex| solution[vertex as usize]);
            for (m, weights) in &self.modes {
                correction[place + m * WIDEST] += (0..4).map(|k| weights[k] * values[k]).sum::<f64>();
            }
        }
    }
}
