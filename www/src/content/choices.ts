/** The entries of the lists that choose a scenario's settings. The types make sure that none is missing. */

import {
  type Boundary,
  type Description,
  type Integrator,
  type Limiter,
  makesShocks,
  type Scheme,
} from "../solver/protocol.ts";

export interface Choice {
  label: string;
  /** One line on what it does. */
  note?: string;
  /** Where it is offered, if not everywhere. */
  suits?: (scenario: Description) => boolean;
}

const isRectangle = ({ layout }: Description) => !layout;

/** Tracing a cell back needs a velocity that has no shocks. */
const takesSldg = (scenario: Description) => !scenario.layout && !makesShocks(scenario);

const takesTextbook = ({ takes, fields, layout }: Description) =>
  !layout && fields.length === 1 && (takes.includes("velocity") || takes.includes("flux"));
const textbook = (label: string, note: string): Choice => ({ label, note, suits: takesTextbook });
/** A textbook scheme that has a form for systems too. */
const godunov = (label: string, note: string): Choice => ({
  label,
  note,
  suits: (scenario) => scenario.is_system || takesTextbook(scenario),
});

const SCHEMES: Record<Scheme, Choice> = {
  "eldg-st1": {
    label: "ELDG-ST1",
    note: "ELDG: the mesh follows the flow in straight lines, so steps can be long.",
    suits: isRectangle,
  },
  "eldg-st2": {
    label: "ELDG-ST2",
    note: "ELDG: the mesh's corners move in straight lines, from the true feet of their characteristics.",
    suits: isRectangle,
  },
  "eldg-curved": {
    label: "ELDG, curved",
    note: "ELDG: the mesh's corners follow their curved paths, so steps can be longer still.",
  },
  rkdg: { label: "RKDG", note: "RKDG: the mesh stands still, so steps must be short." },
  sldg: {
    label: "SLDG",
    note: "SLDG: each cell is traced back, and nothing corrects its straight sides.",
    suits: takesSldg,
  },
  "sldg-qc": { label: "SLDG-QC", note: "SLDG, with cells traced back to curved sides.", suits: takesSldg },
  "sldg-split": {
    label: "SLDG, split",
    note: "SLDG along x and along v in turn, as plasma codes do.",
    suits: ({ model }) => model === "vlasov-poisson",
  },
  upwind: godunov("Upwind", "First order. It never overshoots, but it smears."),
  ftcs: textbook("FTCS", "Forward in time and centred in space. It is unstable at every CFL number."),
  "lax-friedrichs": textbook("Lax–Friedrichs", "First order. It smears even more than upwind."),
  "lax-wendroff": textbook(
    "Lax–Wendroff",
    "Second order. It smears less than upwind, but wiggles behind a jump.",
  ),
  "beam-warming": textbook(
    "Beam–Warming",
    "Second order, from upwind cells alone. It wiggles ahead of a jump.",
  ),
  minmod: godunov("Minmod", "Second order, with the most cautious limiter."),
  mc: godunov("MC", "Second order, with the monotonised central limiter."),
  superbee: godunov("Superbee", "Second order, with the sharpest limiter. It makes smooth waves square."),
  "van-leer": godunov("Van Leer", "Second order, with a smooth limiter between minmod and MC."),
  weno5: textbook("WENO5", "Fifth order in space. It avoids stencils that cross a jump."),
  "semi-lagrangian": {
    label: "Semi-Lagrangian",
    note: "Traces each face back, and interpolates there with a cubic. Steps can be long.",
    suits: (scenario) => takesTextbook(scenario) && takesSldg(scenario),
  },
};

const LIMITERS: Record<Limiter, Choice> = {
  none: { label: "None" },
  positive: { label: "Positive", suits: ({ is_system, variables }) => !is_system || variables.length > 0 },
  bounds: { label: "Bounds", suits: ({ is_system }) => !is_system },
  shocks: { label: "Shocks" },
};

const INTEGRATORS: Record<Integrator, Choice> = {
  cf2: { label: "CF2" },
  cf3c03: { label: "CF3C03" },
  cf4: { label: "CF4" },
};

const takesBoundaryValue = ({ takes }: Description) => takes.includes("boundary_value");

const BOUNDARIES: Record<Boundary, Choice> = {
  periodic: { label: "Periodic", suits: isRectangle },
  open: { label: "Open", suits: takesBoundaryValue },
  fixed: {
    label: "Fixed",
    suits: (scenario) => !scenario.is_system && (takesBoundaryValue(scenario) || scenario.fields.length > 1),
  },
  wall: { label: "Wall" },
  outflow: { label: "Outflow", suits: takesBoundaryValue },
};

/** By the name in a list's `data-choices`. */
export const CHOICES: Record<string, Record<string, Choice>> = {
  scheme: SCHEMES,
  degree: Object.fromEntries([0, 1, 2, 3].map((degree) => [degree, { label: `P${degree}` }])),
  limiter: LIMITERS,
  integrator: { "": { label: "Automatic" }, ...INTEGRATORS },
  boundary: BOUNDARIES,
  component: {
    "": { label: "None" },
    x: { label: "Along x" },
    y: { label: "Along y", suits: ({ domain }) => domain.length === 2 },
  },
  riemann_solver: {
    "": { label: "Automatic" },
    rusanov: { label: "Rusanov" },
    hll: { label: "HLL" },
    hllc: { label: "HLLC", suits: ({ model }) => model === "gas" },
  },
  form: { conservative: { label: "Conservative" }, advective: { label: "Advective" } },
};

export function schemeNote({ texts: { scheme = "" }, is_system }: Description): string {
  return is_system && scheme.startsWith("eldg")
    ? "ELDG: the mesh follows the mean flow where the sides are periodic. A system's waves keep its steps short."
    : (CHOICES.scheme?.[scheme]?.note ?? "");
}
