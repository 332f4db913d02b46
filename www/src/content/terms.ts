/** What the page's words and readouts mean. `panels/terms.ts` shows each where it stands. */

export const TERMS: Record<string, string> = {
  DG: "Discontinuous Galerkin. The domain is cut into cells, and each holds a polynomial of its own, which need not meet its neighbours'.",
  RKDG: "Runge–Kutta discontinuous Galerkin: DG on a mesh that stands still. The flow may cross only a fraction of a cell in each step.",
  ELDG: "Eulerian–Lagrangian discontinuous Galerkin: DG on a mesh that follows the flow during each step. The flow may cross many cells in one.",
  SLDG: "Semi-Lagrangian discontinuous Galerkin: each cell is traced back along the flow, and takes what was there.",
  CFL: "The Courant–Friedrichs–Lewy number: how many cells the fastest flow crosses in one step. With “auto”, the solver chooses each step.",
  scheme:
    "The way that a step is taken. All are discontinuous Galerkin (DG) methods, with a polynomial in each cell. They differ in how the mesh moves.",
  degree:
    "The degree of the polynomial in each cell: P0 is a constant, P1 a straight line, P2 a parabola and P3 a cubic.",
  cells:
    "How many cells the domain is cut into along each direction. Give two numbers, as 64, 128, for a mesh that is not square.",
  limiter: "Flattens a cell's polynomial just enough to stop it overshooting, without changing the mass.",
  integrator:
    "When the velocity depends on the solution, a step is built from several with the velocity frozen. This chooses the recipe; the number after CF is its order.",
  follow:
    "The mesh's velocity as a share of the flow's. At 0 the mesh stands still, which is RKDG; at 1 it is ELDG.",
  time: "The simulated time t, in the equation's own units.",
  steps: "How many time steps the solver has taken to get here.",
  linf: "The largest difference between the computed solution and the true one, sampled at six points a direction in each cell. A dash means that the true one is not known.",
  l1: "The mean size of the difference between the computed solution and the true one.",
  mass_drift:
    "How much the total amount has changed since the start, as a share of it. About 1e-15 is only rounding; more has crossed a boundary.",
  rate: "The γ for which exp(γ t) best fits the first plot over the shaded span, through its peaks if it oscillates. Negative is decay.",
  extremes: "The extremes of the computed solution, sampled at six points a direction in each cell.",
  seconds: "The time that this computer has spent on the steps alone, without drawing.",
  threads: "How many processor cores share each step. The results are the same on any number.",
  stable:
    "The longest step that is predicted to be safe. Beyond the true limit, errors multiply at every step.",
  step_size: "The simulated time that the next step covers.",
  overlaps:
    "How many cells of the fixed grid lie under the chosen cell's upstream cell: the region that the flow carries onto it in one step.",
  leftover:
    "The velocity that the moving mesh fails to follow, as a share of the true one. Only this limits the step.",
  path_leftover:
    "The largest velocity that the chosen cell's corner fails to follow during the step, as a fraction of the true one.",
  mass_balance:
    "The change in the total amount that neither the boundary nor the source accounts for, as a share of it. About 1e-15 is only rounding.",
  boundary:
    "Periodic: what leaves comes back on the far side. Open: the boundary value flows in, and anything flows out. Fixed: the same, and diffusion holds the side at that value. Wall: nothing crosses, unless you give a flux. Outflow: the solution has no slope across the side, and no value is given.",
  boundary_value: "What flows in through open and fixed sides, as a formula in x, y and t.",
  wave_limit:
    "The largest CFL number at which a step of this scheme lets no wave grow, at a constant velocity.",
  boundary_flux:
    "How much enters through a unit of wall in a unit of time, as a formula in x, y, t and the fields. Newton's cooling towards 20 is 2*(20 - u).",
  fields:
    "A field is one unknown, such as a temperature or a concentration. Each has its own formulas and sides. Any source may use any field by its name.",
  diffusion:
    "A formula ν in x, y and t, which adds ∇·(ν∇u) to the equation and spreads the solution out. For a fluid it is the viscosity. In 2D, (10, 1) gives each direction its own.",
  flux: "How fast the quantity passes a point, as a formula in u. Its derivative is the speed of the waves: u^2/2 is Burgers' equation.",
  source:
    "How fast the quantity is made, or if negative lost, as a formula in x, y, t and the fields. It may also use their derivatives, such as u_x, and the velocity vx, vy.",
  form: "Conservative carries a density, which piles up where the flow converges. Advective carries a label, such as a temperature, which keeps its value along the flow.",
  estimate:
    "The root-mean-square error at the end of the run, as a percentage of the solution's standard deviation. It is estimated by solving the problem again with other cells and steps.",
  time_error: "The part of the estimated root-mean-square error at the end that is due to the steps' length.",
  space_error: "The part of the estimated root-mean-square error at the end that is due to the cells' size.",
  tolerance:
    "The error that the steps may add over the whole run, as a fraction of the solution's standard deviation, such as 1e-4. With “auto”, it matches the error of the mesh.",
  definitions: "Named formulas that the others may use, one to a line. Shift+Enter starts a new line.",
};

/** The terms that are explained wherever they occur in running text, by what they look like there. */
export const IN_TEXT = /\b(RKDG|ELDG|SLDG|DG|CFL)\b/;
