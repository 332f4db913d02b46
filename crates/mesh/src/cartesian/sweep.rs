//! A one-dimensional operation applied to a field, along each line of Gauss points in one direction.
//!
//! On such a line the field is a polynomial of the same degree in each cell. The results of the lines through a cell
//! are projected back to that total degree by the Gauss rule, which keeps the mass.

use crate::element::{Modes, basis, gauss, mode};
use crate::{Field, Grid, SideAmounts, parallel};

/// Changes the cells of one line, and gives the mass that entered at each end, in grid units. Its arguments are work
/// space, a mesh whose x runs along the line, the line, and its cells.
pub type Operation<'a, S> = dyn Fn(&mut S, &Grid, GaussLine, &mut [Modes]) -> [f64; 2] + Sync + 'a;

#[derive(Clone, Copy)]
pub struct GaussLine {
    /// Lines are counted from the lowest: degree + 1 in each row, and one in 1D.
    pub index: usize,
    pub y: f64,
}

#[derive(Clone)]
pub struct Sweeper<S> {
    /// One for each band of rows.
    storage: Vec<(S, Vec<Modes>)>,
    /// For each row.
    entered: Vec<[f64; 2]>,
    /// In 2D, the mesh and a field with x and y exchanged.
    transposed: Option<(Grid, Field)>,
}

impl<S: Clone + Default + Send> Sweeper<S> {
    pub fn new(mesh: &Grid, degree: usize) -> Self {
        let transposed = (mesh.dimensions == 2).then(|| Grid::uniform(&[mesh.y, mesh.x])).map(|transposed| {
            let field = Field::zero(transposed.layout(), degree);
            (transposed, field)
        });
        Self { storage: Vec::new(), entered: vec![[0.0; 2]; mesh.x.cells.max(mesh.y.cells)], transposed }
    }

    /// Gives the mass that entered the domain.
    pub fn sweep(
        &mut self,
        mesh: &Grid,
        direction: usize,
        field: &mut Field,
        operation: &Operation<S>,
    ) -> SideAmounts {
        let Self { storage, entered, transposed } = self;
        let Some((transposed_mesh, transposed)) = transposed.as_mut().filter(|_| direction == 1) else {
            return SideAmounts::of_direction(0, along_rows(mesh, field, storage, entered, operation));
        };
        transpose(field, transposed_mesh, transposed);
        let entered = along_rows(transposed_mesh, transposed, storage, entered, operation);
        transpose(transposed, mesh, field);
        SideAmounts::of_direction(1, entered)
    }
}

fn along_rows<S: Clone + Default + Send>(
    mesh: &Grid,
    field: &mut Field,
    storage: &mut Vec<(S, Vec<Modes>)>,
    entered: &mut [[f64; 2]],
    operation: &Operation<S>,
) -> [f64; 2] {
    let (degree, count, is_plane) = (field.degree, mesh.x.cells, mesh.dimensions == 2);
    let rule = gauss(if is_plane { degree + 1 } else { 1 });
    // Each mode's place in the field, and its degrees along and across the line.
    let modes = || {
        let across = move |p: usize| 0..=if is_plane { degree - p } else { 0 };
        (0..=degree).flat_map(move |p| across(p).map(move |q| (if is_plane { mode(p, q) } else { p }, p, q)))
    };
    let height = parallel::band_height(mesh.y.cells, count);
    let (bands, entered) = (field.bands(height), &mut entered[..mesh.y.cells]);
    if storage.len() < bands.len() {
        storage.resize(bands.len(), Default::default());
    }
    parallel::for_each(
        bands.zip(entered.chunks_mut(height)).zip(storage),
        |((rows, entered), (storage, lines))| {
            for ((j, mut row), entered) in rows.zip(entered) {
                lines.clear();
                lines.resize(rule.len() * count, [0.0; 4]);
                *entered = [0.0; 2];
                for (node, (&(eta, weight), cells)) in
                    rule.iter().zip(lines.chunks_exact_mut(count)).enumerate()
                {
                    for (m, p, q) in modes() {
                        let factor = basis(eta)[q];
                        cells
                            .iter_mut()
                            .zip(row.read().line(m))
                            .for_each(|(cell, mode)| cell[p] += factor * mode);
                    }
                    let line =
                        GaussLine { index: j * rule.len() + node, y: mesh.y.position(j as f64 + 0.5 + eta) };
                    let at_ends = operation(storage, mesh, line, cells);
                    *entered = [0, 1].map(|end| entered[end] + weight * at_ends[end]);
                }
                for (m, p, q) in modes() {
                    let line = &mut row.line(m)[..count];
                    // Weights that add up to 1 only within rounding would make the mass drift, so they weigh
                    // differences.
                    line.iter_mut()
                        .zip(&*lines)
                        .for_each(|(mode, first)| *mode = if q == 0 { first[p] } else { 0.0 });
                    for (&(eta, weight), cells) in rule.iter().zip(lines.chunks_exact(count)).skip(1) {
                        let factor = weight * basis(eta)[q];
                        for ((mode, cell), first) in line.iter_mut().zip(cells).zip(&*lines) {
                            *mode += factor * (cell[p] - first[p]);
                        }
                    }
                }
                mesh.x.close(&mut row);
            }
        },
    );
    [0, 1].map(|end| entered.iter().map(|row| row[end]).sum::<f64>() * mesh.x.spacing() * mesh.y.spacing())
}

/// `mesh` is that of `to`.
fn transpose(from: &Field, mesh: &Grid, to: &mut Field) {
    parallel::for_each(to.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
        for (j, mut row) in rows {
            for (m, &[p, q]) in from.modes.iter().enumerate() {
                for (i, value) in row.line(mode(q, p))[..mesh.x.cells].iter_mut().enumerate() {
                    *value = from.row(i).line(m)[j];
                }
            }
            mesh.x.close(&mut row);
        }
    });
}
