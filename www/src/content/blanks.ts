/** The problems that "New" starts from: the least that runs, for each equation and dimension. */

import type { View } from "../state/view.ts";

export interface Blank {
  title: string;
  about: string;
  scenario: object;
  view?: Partial<View>;
}

const TURN = [0, "2*pi"];
const SQUARE = [
  [0, 1],
  [0, 1],
];
/** At shocks in 2D they are as sharp as DG, and several times faster. */
const FINITE_VOLUMES = { scheme: "mc", cells: 128 };
const FLOW = { streamlines: "true" } as const;

export const BLANKS: Blank[] = [
  {
    title: "Transport on a line",
    about:
      "1D. You give the velocity and the initial data. You can add diffusion, reactions and more fields.",
    scenario: { domain: [[0, 1]], velocity: ["1"], initial: "exp(-100*(x - 0.3)^2)", cells: 40 },
  },
  {
    title: "Transport in a plane",
    about:
      "2D. You give the velocity and the initial data. You can add diffusion, reactions and more fields.",
    scenario: {
      domain: SQUARE,
      boundary: "open",
      velocity: ["0.4", "0"],
      initial: "exp(-100*((x - 0.3)^2 + (y - 0.5)^2))",
    },
    view: FLOW,
  },
  {
    title: "Flow round an obstacle",
    about:
      "2D, on triangles. You give the shape as a condition on x and y, and the flow finds its way round.",
    scenario: {
      domain: [
        [-3, 3],
        [-2, 2],
      ],
      shape: "x^2 + y^2 > 0.5",
      velocity: ["1", "0"],
      ideal_flow: true,
      boundary_value: "cos(2*y)^2",
      initial: "0",
      cells: 40,
      end_time: 6,
    },
    view: FLOW,
  },
  {
    title: "A conservation law on a line",
    about: "1D. You give the flux as a formula in u, and shocks may form.",
    scenario: {
      model: "conservation-law",
      domain: [TURN],
      flux: ["u^2/2"],
      initial: "1 + sin(x)",
      cells: 100,
      end_time: 2,
    },
  },
  {
    title: "A conservation law in a plane",
    about: "2D. You give a flux for each direction.",
    scenario: {
      model: "conservation-law",
      domain: [TURN, TURN],
      flux: ["u^2/2", "u^2/2"],
      initial: "sin(x)*sin(y)",
      cells: 48,
      end_time: 2,
    },
  },
  {
    title: "A system on a line",
    about: "1D. You give each field a flux, as a formula in all of them. It starts as the wave equation.",
    scenario: {
      model: "conservation-law",
      domain: [[0, 1]],
      flux: ["w"],
      initial: "exp(-100*(x - 0.5)^2)",
      fields: { w: { flux: ["u"], component: "x", initial: "0" } },
      cells: 100,
    },
  },
  {
    title: "A gas in a tube",
    about: "1D. You give the density, the pressure and the velocity.",
    scenario: {
      model: "gas",
      domain: [[0, 1]],
      boundary: "wall",
      initial: { rho: "1", p: "if(x < 0.5, 2, 1)" },
    },
  },
  {
    title: "A gas in a plane",
    about: "2D. It starts as a blast in a box.",
    scenario: {
      model: "gas",
      domain: SQUARE,
      boundary: "wall",
      initial: { rho: "1", p: "if(hypot(x - 0.4, y - 0.4) < 0.1, 10, 1)" },
      ...FINITE_VOLUMES,
      end_time: 0.5,
    },
  },
  {
    title: "Shallow water in a channel",
    about: "1D. You give the bed and the surface. Land may be dry.",
    scenario: {
      model: "shallow-water",
      domain: [[0, 10]],
      boundary: "wall",
      bed: "0.5*exp(-(x - 7)^2)",
      initial: { surface: "1 + 0.2*exp(-4*(x - 2)^2)" },
      end_time: 5,
    },
  },
  {
    title: "Shallow water in a pond",
    about: "2D. It starts with a splash beside an island.",
    scenario: {
      model: "shallow-water",
      domain: SQUARE,
      boundary: "wall",
      bed: "0.2*exp(-100*((x - 0.65)^2 + (y - 0.6)^2))",
      initial: { surface: "0.1 + 0.05*exp(-200*((x - 0.3)^2 + (y - 0.3)^2))" },
      ...FINITE_VOLUMES,
    },
    view: { field: "surface", range: "0.09,0.11" },
  },
  {
    title: "A plasma (Vlasov–Poisson)",
    about: "Position and velocity. Electrons move in their own electric field.",
    scenario: {
      model: "vlasov-poisson",
      domain: [
        [0, "4*pi"],
        [-6, 6],
      ],
      initial: "(1 + 0.1*cos(x/2)) * exp(-v^2/2) / sqrt(2*pi)",
      cells: [32, 64],
      end_time: 20,
    },
    view: { plots: "true" },
  },
  {
    title: "An incompressible fluid",
    about: "2D. Vorticity is carried by the flow that it makes.",
    scenario: { model: "euler", domain: [TURN, TURN], initial: "sin(x)*sin(y) + 0.3*cos(2*x)", end_time: 10 },
    view: FLOW,
  },
  {
    title: "A magnetised plasma (guiding centre)",
    about: "2D. Charge drifts along the contours of its own potential.",
    scenario: {
      model: "guiding-center",
      domain: [TURN, TURN],
      initial: "sin(x)*sin(y) + 0.3*cos(2*x)",
      end_time: 10,
    },
    view: FLOW,
  },
];
