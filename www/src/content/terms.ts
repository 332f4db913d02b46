/** What the page's words and readouts mean. `panels/terms.ts` shows each where it stands. */

export const TERMS: Record<string, string> = {
  DG: "Discontinuous Galerkin. The domain is cut into cells, and each holds a polynomial of its own. The polynomials may jump from one cell to the next.",
  RKDG: "Runge–Kutta discontinuous Galerkin: DG on a mesh that stands still. The flow may cross only a fraction of a cell in each step.",
  ELDG: "Eulerian–Lagrangian discontinuous Galerkin: DG on a mesh that follows the flow during each step. The flow may cross many cells in one step.",
  SLDG: "Semi-Lagrangian discontinuous Galerkin: each cell is traced back along the flow, and takes what was there.",
  CFL: "The Courant–Friedrichs–Lewy number: how many cells the fastest flow crosses in one step. With “auto”, the solver chooses each step.",
  scheme:
    "The numerical method. ELDG, RKDG and SLDG keep a polynomial in each cell, and differ in how the mesh moves. The textbook schemes, from upwind on, keep one mean in each cell.",
  degree:
    "The degree of the polynomial in each cell: P0 is a constant, P1 a straight line, P2 a parabola and P3 a cubic.",
  cells:
    "How many cells the domain is cut into along each direction. Give two numbers, such as 64, 128, for different counts along x and y.",
  unknowns:
    "How many numbers hold the solution. A textbook scheme has one in each cell. DG of degree 2 has three in each cell in 1D, and six in 2D.",
  shape:
    "A condition on x and y, such as x^2 + y^2 > 1. The part of the domain where it holds is cut into triangles. You can also drop a Gmsh file on the page.",
  ideal_flow:
    "The velocity then gives only what crosses the open sides. Inside, the flow has no vorticity, and goes round every obstacle.",
  cell_size: "The length of a triangle's side, as a formula in x and y. It takes the place of Cells.",
  refinements: "Each refinement cuts every triangle of the file into four.",
  grading:
    "Places the cells' edges. As s goes from 0 to 1, the formula must rise from 0 to 1. With s^2, the cells are narrowest on the left.",
  limiter: "Flattens a cell's polynomial just enough to stop it overshooting, without changing the mass.",
  integrator:
    "When the velocity depends on the solution, each step combines several steps with a frozen velocity. The integrator says how. The number after CF is its order.",
  follow:
    "The mesh's velocity as a fraction of the flow's. At 0 the mesh stands still, which is RKDG. At 1 it is ELDG.",
  time: "The simulated time t, in the equation's own units.",
  steps: "How many time steps the solver has taken to get here.",
  linf: "The largest difference between the computed solution and the true one. A textbook scheme is judged by its cell means, and DG at six points along each direction of a cell.",
  l1: "The mean size of the difference between the computed solution and the true one. A textbook scheme is judged by its cell means, and DG point by point, which is the harder test.",
  mass_drift:
    "The change in the integral of the solution since the start, relative to its size. About 1e-15 is only rounding. More than that has crossed a boundary.",
  rate: "The γ for which exp(γ t) best fits the first plot over the shaded times. If the plot oscillates, its peaks are fitted. A negative rate is decay.",
  extremes: "The extremes of the computed solution, sampled at six points along each direction of a cell.",
  seconds: "The time that this computer has spent on the steps alone, without drawing.",
  threads: "How many processor cores share each step. The results are the same on any number.",
  stable:
    "The longest step that is predicted to be safe. Beyond the true limit, errors multiply at every step.",
  step_size: "The simulated time that the next step covers.",
  overlaps:
    "How many cells of the fixed grid lie under the upstream cell. That is the region which the flow carries onto the chosen cell in one step.",
  leftover:
    "The relative velocity is the true velocity minus the mesh's. Only this limits the step. It is given here as a fraction of the true velocity.",
  path_leftover:
    "The largest relative velocity at the chosen cell's corner during the step, as a fraction of the true velocity.",
  mass_balance:
    "The change in the integral of the solution that neither the boundary nor the source accounts for, relative to its size. About 1e-15 is only rounding.",
  boundary:
    "Periodic: what leaves comes back on the far side. Open: the boundary value flows in, and anything flows out. Fixed: as open, and diffusion also holds the side at that value. Wall: nothing crosses, unless you give a flux. Outflow: the solution has no slope across the side, and no value is given.",
  boundary_value: "What flows in through open and fixed sides, as a formula in x, y and t.",
  wave_limit:
    "The largest CFL number at which a step of this scheme lets no wave grow, at a constant velocity.",
  boundary_flux:
    "How much enters per unit length of wall and unit time, as a formula in x, y, t and the fields. For example, 2*(20 - u) is Newton's cooling towards 20.",
  data: "Files that formulas can use as functions, such as U(x, y). Drop a .npy, .npz, .csv, .png or .jpg file on the page. Further lines may give U.array, U.range and U.interpolation.",
  probes: "Points at which the solution is measured. Each has a name, and a curve in the plot.",
  integrals:
    "Formulas to integrate over the domain. They may use the fields, their derivatives and the velocity.",
  fields:
    "A field is one unknown, such as a temperature or a concentration. Each has its own formulas and sides. Any source may use any field by its name.",
  diffusion:
    "A formula ν in x, y and t, which adds ∇·(ν∇u) to the equation and spreads the solution out. For a fluid it is the viscosity. In 2D, (10, 1) gives one value along x and another along y.",
  flux: "How much of the quantity passes a point per unit time, as a formula in u, or in all the fields of a system. Its derivative is the speed of the waves. The flux u^2/2 gives Burgers' equation.",
  component:
    "Marks a field as a velocity or a momentum in that direction. A wall across the direction reverses it, and so reflects the waves.",
  bed: "The height of the ground under the water. The surface is the bed plus the depth. Land is dry where the bed is above the surface.",
  riemann_solver:
    "Finds the flux where two cells' states meet. Rusanov's knows only the fastest speed, HLL the two outer waves, and HLLC the contact too.",
  source:
    "The rate at which the quantity is made, as a formula in x, y, t and the fields. A negative rate is a loss. It may also use derivatives, such as u_x, and the velocity vx, vy.",
  form: "The conservative form carries a density, which piles up where the flow converges. The advective form carries a value, such as a temperature, which stays the same along the flow.",
  estimate:
    "The root-mean-square error at the end of the run, as a percentage of the solution's standard deviation. It is estimated by solving the problem again with other cells and steps.",
  time_error:
    "The part of the estimated error that is due to the length of the steps, in the solution's own units.",
  space_error:
    "The part of the estimated error that is due to the size of the cells, in the solution's own units.",
  tolerance:
    "The error that the steps may add over the whole run, as a fraction of the solution's standard deviation, such as 1e-4. With “auto”, the steps add about as much error as the mesh does.",
  definitions: "Named formulas that the others may use, one to a line. Shift+Enter starts a new line.",
};

/** The terms that are explained wherever they occur in running text, by what they look like there. */
export const IN_TEXT = /\b(RKDG|ELDG|SLDG|DG|CFL)\b/;
