// Written from the Rust types by `ELDG_WRITE_TYPES=1 cargo test --lib typescript`.

export type Boundary = "periodic" | "open" | "fixed" | "outflow" | "wall";

/**
 * Norms and invariants of one field. Integrals, `min` and `max` use 6 Gauss points a direction in each cell.
 */
export type Diagnostics = {
/**
 * See [`Simulation::time`](crate::Simulation::time).
 */
time: number,
/**
 * The number of steps taken.
 */
steps: number,
/**
 * The size of the last step; 0 before the first.
 */
step_size: number,
/**
 * The CFL number of the last step; 0 before the first.
 */
cfl: number,
/**
 * How many steps were shortened because upstream cells tangled.
 */
cut_steps: number,
/**
 * ∫ u
 */
mass: number,
/**
 * The change of mass, divided by the initial ∫ |u|, or by the largest so far if that was zero.
 */
mass_drift: number,
/**
 * The change of mass that neither the boundary nor the source explains, divided by the largest ∫ |u| so far.
 */
mass_balance: number,
/**
 * ∫ |u|
 */
l1: number,
/**
 * √∫ u²
 */
l2: number,
/**
 * The smallest sample.
 */
min: number,
/**
 * The largest sample.
 */
max: number,
/**
 * ∫∫ f v² + ∫ E² for Vlasov–Poisson; ∫ |∇Φ|² for the guiding centre and incompressible flow.
 */
energy: number | null,
/**
 * ∫∫ f ln f for Vlasov–Poisson. Samples with f ≤ 0 count as 0, the limit of f ln f.
 */
entropy: number | null,
/**
 * ∫ u² for the guiding centre and incompressible flow.
 */
enstrophy: number | null,
/**
 * The L2 norm of Φₓ, which for Vlasov–Poisson is that of the electric field.
 */
field_x_l2: number | null,
/**
 * The L2 norm of Φ_y.
 */
field_y_l2: number | null,
/**
 * Present when the scenario's `exact` holds now, or a reversed run is back at its start.
 */
errors: Errors | null, };

/**
 * Norms of a difference e, sampled at 6 Gauss points a direction in each cell. For a textbook scheme, e is the
 * error of the cell means.
 */
export type Errors = {
/**
 * ∫ |e| / |Ω|
 */
l1: number,
/**
 * √(∫ e² / |Ω|)
 */
l2: number,
/**
 * The largest |e|.
 */
linf: number, };

export type Integrator = "cf2" | "cf3c03" | "cf4";

export type Limiter = "none" | "positive" | "bounds" | "shocks";

export type Model = "transport" | "vlasov-poisson" | "guiding-center" | "euler" | "conservation-law" | "gas" | "shallow-water";

export type Scheme = "eldg-st1" | "eldg-st2" | "eldg-curved" | "rkdg" | "sldg" | "sldg-qc" | "sldg-split" | "upwind" | "ftcs" | "lax-friedrichs" | "lax-wendroff" | "beam-warming" | "minmod" | "mc" | "superbee" | "van-leer" | "weno5" | "semi-lagrangian";
