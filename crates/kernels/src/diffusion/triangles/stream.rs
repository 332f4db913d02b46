//! A stream function on triangles: −ΔΦ = ρ, by continuous finite elements of one degree more than the solution. Its
//! velocity (−Φ_y, Φₓ) has no divergence, and a continuous normal component (Liu and Shu, J. Comput. Phys. 160, 2000).
//!
//! Φ is imposed on the true boundary by Nitsche's method. On an island it is free to within a constant, which is found
//! so that there is no circulation round the island.

use std::iter::zip;
use std::sync::Arc;

use eldg_mesh::element::mode_count;
use eldg_mesh::element::triangle::{Modal, collapsed_rule, modes_at, slopes_at};
use eldg_mesh::triangulation::Across;
use eldg_mesh::{Field, Triangles};

use super::forms::{BOUNDARY_POINTS, BoundaryForm, CellForm, Rule};
use crate::diffusion::conjugate_gradients::dot;
use crate::diffusion::sparse::{Factor, Pattern};

/// Polynomials can be constant along a straight edge, so a much larger penalty costs nothing there, and leaks less.
const STRAIGHT_PENALTY: f64 = 100.0;

pub struct StreamFunction {
    triangles: Arc<Triangles>,
    degree: usize,
    /// The modes of each of a cell's nodal functions, and those of its derivatives by ξ and η.
    nodal: Vec<[Modal; 3]>,
    /// For each cell in turn, the unknown at each of its nodes.
    unknowns: Vec<u32>,
    size: usize,
    boundary_forms: Vec<BoundaryForm>,
    /// For each boundary edge that bounds an island, the unknown of the island's constant.
    islands: Vec<Option<usize>>,
    slivers: Vec<(usize, Vec<Modal>)>,
    pattern: Pattern,
    factor: Factor,
}

impl StreamFunction {
    /// `None` if the matrix is not definite.
    pub fn new(triangles: &Arc<Triangles>, solution_degree: usize) -> Option<Self> {
        let (degree, nodes) = (solution_degree + 1, lattice(solution_degree + 1));
        let (nodal, (unknowns, mut size)) =
            (nodal_functions(degree, &nodes), number(triangles, degree, &nodes));
        let mut islands = vec![None; triangles.boundary_edges.len()];
        for edges in triangles.loops.iter().filter(|edges| triangles.is_island(edges)) {
            islands[edges.clone()].fill(Some(size));
            size += 1;
        }
        let of_cell = |cell: usize| {
            unknowns[cell * nodes.len()..][..nodes.len()].iter().map(|&unknown| unknown as usize)
        };
        let inside = (0..triangles.count())
            .flat_map(|cell| of_cell(cell).flat_map(move |a| of_cell(cell).map(move |b| [a, b])));
        let to_islands = zip(&triangles.boundary_edges, &islands).flat_map(|(edge, &island)| {
            of_cell(edge.cell as usize).filter_map(move |unknown| Some([unknown, island?]))
        });
        let pattern = Pattern::new(size, 1, inside.filter(|[a, b]| a < b).chain(to_islands));

        let (rule, mut values) = (Rule::new(degree, degree), pattern.zeros());
        let (nu, mut boundary_forms) =
            (vec![[1.0; 2]; rule.points.len()], Vec::from_iter(islands.iter().map(|_| None)));
        for cell in 0..triangles.count() {
            let (form, mut block) = CellForm::new(triangles, cell, &rule, &nu);
            for edge in triangles.boundary_edges_of(cell) {
                let mut form = form.on_boundary(triangles, edge);
                form.penalty *=
                    if triangles.boundary_edges[edge].bulge == [0.0; 3] { STRAIGHT_PENALTY } else { 1.0 };
                for (m, row) in block.iter_mut().enumerate() {
                    (0..nodes.len()).for_each(|n| row[n] += form.entry(m, n));
                }
                if let Some(island) = islands[edge] {
                    let loads: Modal =
                        std::array::from_fn(|m| form.traces.iter().map(|trace| form.load(trace, m)).sum());
                    for (unknown, [modes, ..]) in zip(of_cell(cell), &nodal) {
                        pattern.add(&mut values, [unknown, island], || -dot(modes, &loads));
                        pattern.add(&mut values, [island, unknown], || -dot(modes, &loads));
                    }
                    pattern.add(&mut values, [island; 2], || loads[0]);
                }
                boundary_forms[edge] = Some(form);
            }
            for (b, [trial, ..]) in zip(of_cell(cell), &nodal) {
                let image: Modal = std::array::from_fn(|m| block.get(m).map_or(0.0, |row| dot(row, trial)));
                zip(of_cell(cell), &nodal)
                    .for_each(|(a, [test, ..])| pattern.add(&mut values, [a, b], || dot(test, &image)));
            }
        }
        let with_slivers = |cell: usize| Some((cell, triangles.sliver_products(cell, degree)?));
        Some(Self {
            factor: pattern.factor(&values)?,
            slivers: (0..triangles.count()).filter_map(with_slivers).collect(),
            boundary_forms: boundary_forms.into_iter().flatten().collect(),
            triangles: triangles.clone(),
            degree,
            nodal,
            unknowns,
            size,
            islands,
            pattern,
        })
    }

    /// Φ at the nodes. ρ is a multiple of a field, if there is one. `boundary_values` is Φ at [`BOUNDARY_POINTS`] points
    /// of each boundary edge, or is empty if that is zero.
    fn at_nodes(&self, source: Option<(f64, &Field)>, boundary_values: &[f64]) -> Vec<f64> {
        let (nodes, mut right) = (self.nodal.len(), vec![0.0; self.size]);
        let add = |right: &mut [f64], cell: usize, moments: &[f64]| {
            for (&unknown, [modes, ..]) in zip(&self.unknowns[cell * nodes..], &self.nodal) {
                right[unknown as usize] += dot(moments, modes);
            }
        };
        if let Some((sign, field)) = source {
            for (cell, frame) in self.triangles.frames.iter().enumerate() {
                let moments = field.cell(cell).map(|u| sign * frame.area() * u);
                add(&mut right, cell, &moments[..field.modes.len()]);
            }
            for (cell, products) in &self.slivers {
                let moments: Vec<_> =
                    products.iter().map(|row| sign * dot(row, &field.cell(*cell))).collect();
                add(&mut right, *cell, &moments);
            }
        }
        for ((form, island), boundary_values) in
            zip(&self.boundary_forms, &self.islands).zip(boundary_values.chunks(BOUNDARY_POINTS))
        {
            let loads: Modal = std::array::from_fn(|m| {
                zip(&form.traces, boundary_values).map(|(trace, g)| form.load(trace, m) * g).sum()
            });
            add(&mut right, form.cell, &loads);
            island.iter().for_each(|&island| right[island] -= loads[0]);
        }
        self.pattern.solve(&self.factor, &right)
    }

    /// Writes Φ for ρ = `source`, without the modes that `potential` lacks.
    pub fn potential(&self, source: &Field, potential: &mut Field) {
        let stream = self.at_nodes(Some((1.0, source)), &[]);
        for (cell, unknowns) in self.unknowns.chunks(self.nodal.len()).enumerate() {
            let mode = |m: usize| {
                zip(unknowns, &self.nodal).map(|(&own, [modes, ..])| stream[own as usize] * modes[m]).sum()
            };
            potential.set_cell(cell, &std::array::from_fn::<_, 10, _>(mode));
        }
    }

    /// Writes the two components of the velocity. The other arguments are those of [`Self::at_nodes`].
    pub fn solve(&self, source: Option<(f64, &Field)>, boundary_values: &[f64], velocity: &mut [Field]) {
        let (stream, nodes, modes) =
            (self.at_nodes(source, boundary_values), self.nodal.len(), mode_count(self.degree));
        for (cell, frame) in self.triangles.frames.iter().enumerate() {
            let mut slopes = [[0.0; 2]; 10];
            for (&unknown, [_, by_xi, by_eta]) in zip(&self.unknowns[cell * nodes..], &self.nodal) {
                let value = stream[unknown as usize];
                (0..modes).for_each(|m| {
                    slopes[m] = [slopes[m][0] + value * by_xi[m], slopes[m][1] + value * by_eta[m]]
                });
            }
            let gradients = slopes.map(|slopes| frame.gradient(slopes));
            velocity[0].set_cell(cell, &gradients.map(|gradient| -gradient[1]));
            velocity[1].set_cell(cell, &gradients.map(|gradient| gradient[0]));
        }
    }
}

/// The nodes of a cell, as their barycentric coordinates times the degree.
fn lattice(degree: usize) -> Vec<[usize; 3]> {
    eldg_mesh::element::modes(2, degree).into_iter().map(|[p, q]| [degree - p - q, p, q]).collect()
}

/// Lagrange's functions of the nodes, as modal coefficients.
fn nodal_functions(degree: usize, nodes: &[[usize; 3]]) -> Vec<[Modal; 3]> {
    let rule = collapsed_rule(degree + 1);
    let project = |function: &dyn Fn([f64; 2]) -> f64| -> Modal {
        let at = |m: usize, &[xi, eta, weight]: &[f64; 3]| {
            weight * function([xi, eta]) * modes_at(degree, [xi, eta])[m]
        };
        std::array::from_fn(|m| rule.iter().map(|point| at(m, point)).sum())
    };
    let of_node = |node: &[usize; 3]| {
        let factor = |(&count, weight): (&usize, f64)| {
            (0..count).map(|k| (degree as f64 * weight - k as f64) / (k + 1) as f64).product::<f64>()
        };
        let modes = project(&|[xi, eta]| zip(node, [1.0 - xi - eta, xi, eta]).map(factor).product());
        let slope =
            |c: usize| project(&|place| dot(&modes, &slopes_at(degree, place).map(|slopes| slopes[c])));
        [modes, slope(0), slope(1)]
    };
    nodes.iter().map(of_node).collect()
}

/// The unknown at each node of each cell, and how many there are. Cells share the nodes on their edges.
fn number(triangles: &Triangles, degree: usize, nodes: &[[usize; 3]]) -> (Vec<u32>, usize) {
    let (mut unknowns, mut count) = (Vec::<u32>::new(), triangles.points.len());
    for (cell, node) in (0..triangles.count()).flat_map(|cell| nodes.iter().map(move |node| (cell, node))) {
        let on_edge =
            (0..3).find(|edge| node[(edge + 2) % 3] == 0).map(|edge| (edge, triangles.across[cell][edge]));
        let unknown = match (node.iter().position(|&weight| weight == degree), on_edge) {
            (Some(corner), _) => triangles.triangles[cell][corner],
            (None, Some((edge, Across::Cell { cell: other, edge: its }))) if (other as usize) < cell => {
                let is_same = |theirs: &[usize; 3]| {
                    theirs[usize::from(its)] == node[(edge + 1) % 3]
                        && theirs[(usize::from(its) + 1) % 3] == node[edge]
                };
                unknowns[other as usize * nodes.len()
                    + nodes.iter().position(is_same).expect("an edge has its nodes")]
            }
            _ => {
                count += 1;
                count as u32 - 1
            }
        };
        unknowns.push(unknown);
    }
    (unknowns, count)
}
