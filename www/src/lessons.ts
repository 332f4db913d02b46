/** The lessons. Every figure in them is checked by `tests/page/lessons.spec.ts`. */

import type { View } from "./address.ts";

export interface Lesson {
  title: string;
  goal: string;
  /** The link that is on screen, paused, while the prediction is made. */
  opening: string;
  question: string;
  choices: string[];
  /** The index of the right choice. */
  answer: number;
  experiments: [label: string, link: string][];
  explanation: string[];
}

const WAVE = "preset=advection&scheme=rkdg";
const COMPRESSION = "preset=compression&cells=16&cfl=1.5&view=inside";
const SWIRL = "preset=swirl&cells=20&cfl=2";
const LANDAU = "preset=landau-weak&view.plots=true&view.ripple=true";
const SHEAR = "preset=kelvin-helmholtz&view.plots=true";

export const LESSONS: Record<Exclude<View["lesson"], "">, Lesson> = {
  dg: {
    title: "What a DG solution is",
    goal: "See a solution as one polynomial in each cell, and what a higher degree buys.",
    opening: `${WAVE}&cfl=0.1&cells=8&degree=1`,
    question: "With a parabola in each cell, twice as many cells divide the error by",
    choices: ["About 2", "About 4", "About 8"],
    answer: 2,
    experiments: [
      ["Constants on 24 cells", `${WAVE}&cfl=0.1&cells=24&degree=0`],
      ["Parabolas on 8 cells", `${WAVE}&cfl=0.1&cells=8&degree=2`],
      ["Parabolas on 16 cells", `${WAVE}&cfl=0.1&cells=16&degree=2`],
    ],
    explanation: [
      "Each cell holds a polynomial of its own, and nothing makes neighbours meet. They talk only through the flux at their shared edge, taken from the upwind side. The jumps shrink along with the error.",
      "At degree k the error falls as the cell width to the power k + 1, so halving the width gains a factor of 8 for parabolas. Eight parabolas take 24 numbers, as 24 constants do, and their error is over 30 times smaller.",
    ],
  },
  cfl: {
    title: "The CFL limit",
    goal: "Find out what happens when a fixed mesh is asked for too long a step.",
    opening: `${WAVE}&cfl=0.2`,
    question: "At CFL 0.2 this wave moves a fifth of a cell in each step. At CFL 0.3",
    choices: ["The error grows by half", "Nothing changes below CFL 1", "The run blows up"],
    answer: 2,
    experiments: [
      ["Run at CFL 0.2", `${WAVE}&cfl=0.2`],
      ["Run at CFL 0.3", `${WAVE}&cfl=0.3&view.speed=0.25`],
      ["Sweep the CFL number", `${WAVE}&view=study&view.study=cfl&view.values=0.05,0.1,0.15,0.2,0.25,0.3`],
    ],
    explanation: [
      "A polynomial of degree k resolves features smaller than its cell, and the step must resolve their passing. RKDG needs a CFL number below about 1 / (2k + 1), which is 0.2 for parabolas.",
      "Past it, each step multiplies the finest wiggles by a fixed factor. They start far too small to see, so the run looks sound until they burst out. Below the limit the step hardly matters: from CFL 0.05 to 0.2 the error changes by less than 10%.",
    ],
  },
  follow: {
    title: "Following the flow",
    goal: "See why a mesh that moves with the flow allows long steps, with Δt ~ √Δx.",
    opening: COMPRESSION,
    question: "Cells four times narrower cut RKDG's largest stable step to a quarter. ELDG's",
    choices: ["Falls to a quarter too", "Falls to about a half", "Does not change"],
    answer: 1,
    experiments: [
      ["One step, on a mesh at rest", `${COMPRESSION}&follow=0`],
      ["Largest stable Δt on 40×40", "preset=rotation&cells=40&view=inside"],
      ["Largest stable Δt on 160×160", "preset=rotation&cells=160&view=inside"],
    ],
    explanation: [
      "Move the slider from 0 to 1, and the sides of the regions lean until they touch the characteristics. The fluxes then carry only the leftover velocity, and it is this that the CFL limit applies to.",
      "A straight side parts from a curved path, so the leftover grows in proportion to Δt. The limit, leftover × Δt < C Δx, becomes Δt² < C′ Δx. On the 40×40 rotation that safely allows a step over 15 times RKDG's, and the gain doubles on 160×160.",
    ],
  },
  upstream: {
    title: "Upstream cells and conservation",
    goal: "See how a 2D step gathers each cell's contents, and why no mass is lost.",
    opening: `${SWIRL}&view=inside`,
    question: "Straight-sided upstream cells miss the true curved shapes. So the total mass",
    choices: ["Drifts as much as the error", "Drifts less on a finer mesh", "Changes only by rounding"],
    answer: 2,
    experiments: [
      ["Look at one upstream cell", `${SWIRL}&view=inside&view.point=1.4,1.1`],
      ["Run on this coarse mesh", SWIRL],
    ],
    explanation: [
      "Neighbouring upstream cells share their edges, so they tile the domain with no gap and no overlap, whatever their shape. Each takes exactly what lies under it: its shares of the grid cells add up to 100%.",
      "A straight edge only moves mass to the wrong neighbour, and the flux across that edge moves it back. On this 20×20 mesh the error is above 1e-2, while the mass drifts by less than 1e-13.",
    ],
  },
  landau: {
    title: "Landau damping and reversibility",
    goal: "Watch a wave fade with no friction at all, and find where it went.",
    opening: LANDAU,
    question: "The electric field dies away. If every electron's velocity is then reversed",
    choices: ["The field stays dead", "The wave comes back", "The run blows up"],
    answer: 1,
    experiments: [
      ["Watch the field fade", LANDAU],
      ["Reverse at t = 20", `${LANDAU}&end_time=20&reverse=true`],
    ],
    explanation: [
      "Fast electrons outrun slow ones, which shears the wave into ever finer stripes in v. The charge is a sum across the stripes, so it cancels, and the field's peaks fall as exp(−0.153 t).",
      "Nothing was lost: the stripes hold it all. Reversed at t = 20, they unwind, and the field regains its first strength to within 1%. This works only while the mesh can still resolve them.",
    ],
  },
  shear: {
    title: "Shear instability and invariants",
    goal: "Use conserved quantities to judge a run that has no exact solution.",
    opening: SHEAR,
    question: "The true flow keeps both energy and enstrophy. As it rolls up, the computed one",
    choices: ["Keeps both", "Loses mainly energy", "Loses mainly enstrophy"],
    answer: 2,
    experiments: [
      ["Let the layer roll up", SHEAR],
      ["Try a ripple too short to grow", `${SHEAR}&parameters.k=1.25`],
    ],
    explanation: [
      "A ripple longer than the layer's own period (k < 1) feeds on the shear and rolls it into vortices, winding filaments that soon get thinner than a cell. There the scheme smooths them away.",
      "Enstrophy, the integral of ρ², lives in those fine scales, and over 10% of it is gone by t = 40. Energy lives in the large ones, and changes by under 1%. At k = 1.25 nothing rolls up, and enstrophy is kept to 0.1%. So its loss measures what the mesh no longer resolves.",
    ],
  },
};
