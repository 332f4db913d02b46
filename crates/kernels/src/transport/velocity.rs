//! How a step asks for velocities: a batch of points at a time, from a formula or a field solve alike.

use eldg_mesh::Field;
use eldg_mesh::lanes::{Buffer, WIDEST};

/// A DG field jumps at grid lines. A point this close counts as on the line, so that rounding does not pick its side.
pub const ON_LINE: f64 = 1e-9;

/// Points in grid units, and room for the velocity (a, b) at them in the problem's own units.
/// All four have one length, a multiple of [`WIDEST`].
pub struct Batch<'a> {
    pub x: &'a mut [f64],
    pub y: &'a mut [f64],
    pub a: &'a mut [f64],
    pub b: &'a mut [f64],
    /// The points are vertices or edge midpoints, where a DG field gives the mean of the cells that meet.
    pub on_grid: bool,
}

pub trait Velocity: Sync {
    /// Fills `a` and `b`, and may overwrite `x` and `y`. The points may lie outside the domain.
    fn evaluate(&self, time: f64, batch: Batch);

    fn form(&self) -> Form<'_> {
        Form::General
    }

    /// Whether it is a polynomial in each cell, and so jumps a little between cells.
    fn is_piecewise(&self) -> bool {
        false
    }
}

/// Structure in a velocity, which lets a step find the values of [`Velocity::evaluate`] faster. The fields are steady,
/// and have one degree more than the solution.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    General,
    /// (y, E(x)), with x periodic and y not.
    PhaseSpace(&'a Field),
    /// (a, b) as two periodic fields. A point on a grid line belongs to the cell right of it, or above it.
    Plane([&'a Field; 2]),
}

/// Storage for a batch.
#[derive(Clone)]
pub struct Points {
    pub x: Buffer,
    pub y: Buffer,
    pub a: Buffer,
    pub b: Buffer,
}

impl Points {
    pub fn new(capacity: usize) -> Self {
        let [x, y, a, b] = [(); 4].map(|()| Buffer::new(capacity.next_multiple_of(WIDEST)));
        Self { x, y, a, b }
    }

    /// Evaluates the velocity at the first `count` points, whose coordinates are lost.
    pub fn evaluate(&mut self, velocity: &dyn Velocity, time: f64, count: usize, on_grid: bool) {
        let padded = count.next_multiple_of(WIDEST);
        let Self { x, y, a, b } = self;
        let (x, y, a, b) = (&mut x[..padded], &mut y[..padded], &mut a[..padded], &mut b[..padded]);
        for n in count..padded {
            (x[n], y[n]) = (x[count - 1], y[count - 1]);
        }
        velocity.evaluate(time, Batch { x, y, a, b, on_grid });
    }
}
