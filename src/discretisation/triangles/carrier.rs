//! The linear step for the fields that one velocity carries over triangles.

use eldg_kernels::transport::{OpenBoundary, TriangleTransport};
use eldg_mesh::Field;

use super::inflow::Inflow;
use crate::discretisation::advective::Fluid;
use crate::discretisation::{Exchange, Exchanges, Failure, Numerics, Padding};
use crate::problem::equation::{Equation, Form};
use crate::time::implicit::Cargo;
use crate::time::linear::background;

#[derive(Clone)]
pub(crate) struct Carrier {
    pub(crate) fields: Vec<usize>,
    transport: TriangleTransport,
    inflow: Inflow,
    fluid: Option<(Fluid, Padding)>,
    /// The flow can raise the values that it carries.
    pub(crate) gathers: bool,
    /// Storage for a field less its background.
    shifted: Field,
}

impl Carrier {
    pub(crate) fn new(numerics: &Numerics, fields: &[usize], equation: &dyn Equation) -> Self {
        let (&Numerics { ref mesh, degree, method, .. }, flow) = (numerics, equation.flow());
        // The implicit method carries the fields over two spans of different sizes.
        let spans = 1 + usize::from(numerics.has_implicit_terms);
        let kept_plans = if equation.given().is_some_and(|given| given.is_steady()) { spans } else { 0 };
        let fluid = (numerics.main().terms.form == Form::Advective).then(|| {
            let padding = Padding::new(mesh, |_| 0);
            (Fluid::new(&padding, degree), padding)
        });
        Self {
            fields: fields.to_vec(),
            transport: TriangleTransport::new(mesh, degree, method, kept_plans),
            inflow: Inflow::new(numerics, fields),
            gathers: fluid.is_none() && flow.divergence != 0.0,
            fluid,
            shifted: Field::zero(mesh, degree),
        }
    }

    /// Carries its fields of each state, and sets their exchanges to those of the first.
    pub(crate) fn carry(
        &mut self,
        (numerics, equation): (&Numerics, &dyn Equation),
        span @ [time, size]: [f64; 2],
        cargo: &mut [Cargo],
        exchanges: &mut Exchanges,
    ) -> Result<(), Failure> {
        let (Self { fields, transport, inflow, fluid, gathers, shifted }, mesh) = (self, &numerics.mesh);
        if equation.flow().speeds == [0.0; 2] {
            cargo
                .iter_mut()
                .for_each(|load| fields.iter().for_each(|&n| load.to[n].copy_from(&load.from[n])));
            return Ok(());
        }
        let boundary_edge = OpenBoundary {
            open_edges: equation.boundary_flow().map_or(&[], |boundary_edge| &boundary_edge.open_edges),
            compresses: *gathers,
            is_rough: inflow.is_rough,
        };
        let plan =
            transport.plan(mesh, &numerics.linear_step(equation.velocity(), time, size), boundary_edge)?;
        if let Some((fluid, _)) = fluid {
            transport.carry(mesh, &plan, &[], &fluid.uniform, &mut fluid.density);
        }
        // The first state goes last, to leave its masses in the exchanges.
        for load in cargo.iter_mut().rev() {
            let entering =
                inflow.values((numerics, equation), &plan.entries, span, (load.from, load.supplied_until))?;
            for (&n, (mut values, exchange)) in fields.iter().zip(entering) {
                let background = if *gathers || fluid.is_some() { 0.0 } else { background(&load.from[n]) };
                shifted.copy_from(&load.from[n]);
                shifted.add_constant(-background);
                values.iter_mut().flatten().for_each(|value| *value -= background);
                let crossed = transport.carry(mesh, &plan, &values, shifted, &mut load.to[n]);
                load.to[n].add_constant(background);
                let mut made = 0.0;
                if let Some((fluid, padding)) = fluid {
                    let carried = load.to[n].mass_on(mesh.triangles());
                    fluid.divide(padding, &mut load.to[n])?;
                    made = load.to[n].mass_on(mesh.triangles()) - carried;
                }
                exchanges[n] = Exchange { crossed, made, ..exchange };
            }
        }
        Ok(())
    }
}
