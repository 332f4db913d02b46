//! A, the DG form of −(ν u′)′ along a line of cells, for any ν. With a constant ν it is that of `stencil`.
//!
//! In a cell of degree k, the flux q is the polynomial of degree k − 1 for which q / ν has the moments of u′. Only
//! 1 / ν is integrated, so layers in series get their true resistance, wherever in a cell they meet. At a face,
//!
//! ```text
//! (A u, v) += q(u) J(v) + J(u) q(v) + 2 J(u) J(v) / (R₋ + R₊)
//! ```
//!
//! J is the jump, and q the mean of the two fluxes, weighted by the resistances R of their cells (after Ern, Stephansen
//! and Zunino, 2009). A Dirichlet side is a face whose other cell has no resistance.

use eldg_mesh::element::{Modes, basis, slope_moment};

use super::face::Condition;

/// ∫ φₚ φᵣ / ν dξ over a cell.
pub(super) type Moments = [[f64; 3]; 3];

/// One cell's terms in A, for its own ν.
#[derive(Clone, Copy)]
pub(super) struct Conductance {
    /// ∫ q(φᵣ) φₚ′ dx, from mode 1 on.
    stiffness: [[f64; 3]; 3],
    /// q of each mode, at the low end and at the high end.
    flux: [Modes; 2],
    resistance: [f64; 2],
}

impl Conductance {
    pub(super) fn new(degree: usize, width: f64, moments: &Moments) -> Self {
        // Factorise the moments as L Lᵀ. Each term below is then a dot product of two vectors multiplied by L⁻¹.
        let mut factor = [[0.0_f64; 3]; 3];
        for p in 0..degree {
            for r in 0..=p {
                let entry = moments[p][r] - (0..r).map(|s| factor[p][s] * factor[r][s]).sum::<f64>();
                factor[p][r] =
                    if r < p { entry / factor[r][r] } else { entry.max(f64::EPSILON * moments[p][p]).sqrt() };
            }
        }
        let solved = |vector: Modes| {
            let mut result = [0.0; 3];
            for p in 0..degree {
                result[p] =
                    (vector[p] - (0..p).map(|r| factor[p][r] * result[r]).sum::<f64>()) / factor[p][p];
            }
            result
        };
        let product =
            |one: &[f64; 3], other: &[f64; 3]| (0..3).map(|p| one[p] * other[p]).sum::<f64>() / width;
        let slopes =
            [0, 1, 2, 3].map(|r| solved([0, 1, 2, 3].map(|p| f64::from(r <= degree) * slope_moment(p, r))));
        let ends = [-0.5, 0.5].map(|xi| solved(basis(xi)));
        Self {
            stiffness: [1, 2, 3].map(|p| [1, 2, 3].map(|r| product(&slopes[p], &slopes[r]))),
            flux: ends.map(|end| slopes.map(|slope| product(&end, &slope))),
            resistance: ends
                .map(|end| (product(&end, &end) + (2 * degree + 1) as f64 / moments[0][0] / width).recip()),
        }
    }

    /// The terms of each pair of modes.
    pub(super) fn interior_terms(&self) -> [Modes; 4] {
        let [first, second, third] = self.stiffness.map(|[a, b, c]| [0.0, a, b, c]);
        [[0.0; 4], first, second, third]
    }

    /// The term of a function that rises by 1 across the cell: ν / h, for a constant ν.
    pub(super) fn of_unit_rise(&self, degree: usize) -> f64 {
        if degree == 0 { self.resistance[0].recip() } else { self.stiffness[0][0] / 12.0 }
    }

    pub(super) fn uniform(degree: usize, width: f64, nu: f64) -> Self {
        Self::new(degree, width, &[0, 1, 2].map(|p| [0, 1, 2].map(|r| if p == r { nu.recip() } else { 0.0 })))
    }
}

/// The condition at an end of a line, and its g.
pub(super) type End = (Condition, f64);

pub(super) struct Chain<'a> {
    pub(super) cells: &'a [Conductance],
    pub(super) degree: usize,
    /// `None` on a periodic line.
    pub(super) ends: Option<[End; 2]>,
}

/// One cell's part in the jump and in the mean flux at a face.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) cell: usize,
    jump: Modes,
    flux: Modes,
}

/// A face adds `(flux(u) + penalty · J + given_flux) jump(v) + J flux(v)`, where `J = jump(u) + given_jump`.
pub(super) struct FaceTerms {
    pub(super) parts: [Option<Part>; 2],
    penalty: f64,
    given_flux: f64,
    given_jump: f64,
}

impl Chain<'_> {
    pub(super) fn faces(&self) -> usize {
        self.cells.len() + usize::from(self.ends.is_some())
    }

    /// The face at the low end of cell `edge`.
    #[inline(always)]
    pub(super) fn face_terms(&self, edge: usize) -> FaceTerms {
        let count = self.cells.len();
        // The cell before a face meets it with its high end.
        let part = |cell: usize, end: usize, weight: f64| {
            let values = basis(end as f64 - 0.5);
            let jump =
                std::array::from_fn(|p| if p <= self.degree { [1.0, -1.0][end] * values[p] } else { 0.0 });
            Some(Part { cell, jump, flux: self.cells[cell].flux[end].map(|flux| weight * flux) })
        };
        if let Some(ends) = self.ends.filter(|_| edge == 0 || edge == count) {
            let (end, cell, sign) = if edge == 0 { (0, 0, -1.0) } else { (1, count - 1, 1.0) };
            let (weight, penalty, given_flux, given_jump) = match ends[end] {
                (Condition::Dirichlet, g) => (1.0, 2.0 / self.cells[cell].resistance[end], 0.0, sign * g),
                (Condition::Robin { transfer }, g) => (0.0, transfer, sign * g, 0.0),
            };
            return FaceTerms { parts: [part(cell, end, weight), None], penalty, given_flux, given_jump };
        }
        let before = edge.checked_sub(1).unwrap_or(count - 1);
        let resistances = [self.cells[before].resistance[1], self.cells[edge].resistance[0]];
        let conductance = (resistances[0] + resistances[1]).recip();
        let parts =
            [part(before, 1, resistances[0] * conductance), part(edge, 0, resistances[1] * conductance)];
        FaceTerms { parts, penalty: 2.0 * conductance, given_flux: 0.0, given_jump: 0.0 }
    }

    /// Writes A u with the boundary data.
    pub(super) fn apply(&self, u: &[Modes], result: &mut [Modes]) {
        for ((result, u), Conductance { stiffness, .. }) in result.iter_mut().zip(u).zip(self.cells) {
            let [first, second, third] = stiffness.map(|row| row[0] * u[1] + row[1] * u[2] + row[2] * u[3]);
            *result = [0.0, first, second, third];
        }
        // The inner faces are those of `face_terms`, written out: this loop is a fifth of a solve.
        let [at_low, at_high] = [-0.5, 0.5]
            .map(basis)
            .map(|values| std::array::from_fn::<_, 4, _>(|p| if p <= self.degree { values[p] } else { 0.0 }));
        let dot = |one: &Modes, other: &Modes| {
            (one[0] * other[0] + one[1] * other[1]) + (one[2] * other[2] + one[3] * other[3])
        };
        for edge in 1..self.cells.len() {
            let (before, after) = (&self.cells[edge - 1], &self.cells[edge]);
            let conductance = (before.resistance[1] + after.resistance[0]).recip();
            let weights = [before.resistance[1] * conductance, after.resistance[0] * conductance];
            let jump = dot(&at_low, &u[edge]) - dot(&at_high, &u[edge - 1]);
            let flux =
                weights[0] * dot(&before.flux[1], &u[edge - 1]) + weights[1] * dot(&after.flux[0], &u[edge]);
            let of_jump = flux + 2.0 * conductance * jump;
            for p in 0..4 {
                result[edge - 1][p] += weights[0] * jump * before.flux[1][p] - of_jump * at_high[p];
                result[edge][p] += weights[1] * jump * after.flux[0][p] + of_jump * at_low[p];
            }
        }
        for edge in [0].into_iter().chain(self.cells.len()..self.faces()) {
            let face_terms = self.face_terms(edge);
            let [of_jump, of_flux] = face_terms.factors(u);
            for Part { cell, jump, flux } in face_terms.parts.iter().flatten() {
                (0..4).for_each(|p| result[*cell][p] += of_jump * jump[p] + of_flux * flux[p]);
            }
        }
    }

    /// The rate at which mass enters at each end.
    pub(super) fn inflow(&self, u: &[Modes]) -> [f64; 2] {
        let through = |edge: usize| self.face_terms(edge).factors(u)[0];
        if self.ends.is_some() { [-through(0), through(self.cells.len())] } else { [0.0; 2] }
    }
}

impl FaceTerms {
    /// The terms of each mode of the `test` part with each mode of the `trial` part.
    pub(super) fn coupling(&self, test: &Part, trial: &Part) -> [Modes; 4] {
        let term = |p: usize, r: usize| {
            test.jump[p] * (trial.flux[r] + self.penalty * trial.jump[r]) + test.flux[p] * trial.jump[r]
        };
        std::array::from_fn(|p| std::array::from_fn(|r| term(p, r)))
    }

    /// The terms of each of a part's modes with the boundary data.
    pub(super) fn of_data(&self, test: &Part) -> Modes {
        let of_jump = self.penalty * self.given_jump + self.given_flux;
        std::array::from_fn(|p| of_jump * test.jump[p] + self.given_jump * test.flux[p])
    }

    /// What multiplies a test function's jump, and its flux.
    #[inline(always)]
    fn factors(&self, u: &[Modes]) -> [f64; 2] {
        let (mut jump, mut flux) = (0.0, 0.0);
        for part in self.parts.iter().flatten() {
            jump += (0..4).map(|p| part.jump[p] * u[part.cell][p]).sum::<f64>();
            flux += (0..4).map(|p| part.flux[p] * u[part.cell][p]).sum::<f64>();
        }
        jump += self.given_jump;
        [flux + self.penalty * jump + self.given_flux, jump]
    }
}
