/** The problems that "New" starts from: the least that runs, for each equation and dimension. */

import type { View } from "../state/view.ts";

export interface Blank {
  title: string;
  about: string;
  scenario: object;
  view?: Partial<View>;
}

const TURN = [0, "2*pi"];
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
      domain: [
        [0, 1],
        [0, 1],
      ],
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
