/** From a DG solution to ELDG. */

import { rounded, roundedDown, scientific } from "../../format.ts";
import { atEnd, type Experiment, error, finalError, type Lesson } from "./lesson.ts";

const WAVE = "preset=advection&scheme=rkdg";
const COMPRESSION = "preset=compression&cells=16&cfl=1.5&view=inside";
const SWIRL = "preset=swirl&cells=20&cfl=2";
const FINE_SWIRL = "preset=swirl&cells=64";

const stepsAndError = atEnd((state) => `${state.frame?.sides[0].diagnostics.steps} steps, ${error(state)}`);

const stableStep: Experiment["result"] = ({ frame }) =>
  frame?.inspection && `stable up to Δt = ${roundedDown(frame.inspection.stable_step)}`;

export const GALERKIN = {
  dg: {
    title: "What a DG solution is",
    goal: "See a solution as one polynomial in each cell, and what a higher degree gains.",
    terms:
      "Each cell holds a polynomial: P0 is a constant, P1 a straight line, P2 a parabola. Together they are a DG solution. The error is its largest distance from the exact wave, which is dashed.",
    opening: `${WAVE}&cfl=0.1&cells=8&degree=1`,
    question: "With a parabola in each cell, twice as many cells divide the error by",
    choices: ["About 2", "About 4", "About 8"],
    answer: 2,
    instructions: "Run each, and compare the errors at the end.",
    experiments: [
      { label: "Constants on 24 cells", link: `${WAVE}&cfl=0.1&cells=24&degree=0`, result: finalError },
      { label: "Parabolas on 8 cells", link: `${WAVE}&cfl=0.1&cells=8&degree=2`, result: finalError },
      { label: "Parabolas on 16 cells", link: `${WAVE}&cfl=0.1&cells=16&degree=2`, result: finalError },
    ],
    explanation: [
      "Each cell holds a polynomial of its own, and the polynomials may jump between cells. Neighbours interact only through the flux at their shared edge, which is taken from the upwind side. With constants, this is the upwind scheme.",
      "At degree k, the error is proportional to the cell width to the power k + 1. So for parabolas, halving the width reduces it by a factor of 8. Eight parabolas have 24 unknowns, as 24 constants do, but their error is over 30 times smaller.",
    ],
  },
  cfl: {
    title: "The CFL limit",
    goal: "See what happens to RKDG when its step is 50% too long.",
    terms:
      "The CFL number says how many cells the wave crosses in one step. RKDG is DG on a mesh that stands still.",
    opening: `${WAVE}&cfl=0.2`,
    question: "At CFL 0.2 this wave moves a fifth of a cell in each step. At CFL 0.3",
    choices: ["The error grows by 50%", "Nothing changes below CFL 1", "The run blows up"],
    answer: 2,
    instructions: "Watch the second run closely: it looks right for a while.",
    experiments: [
      { label: "Run at CFL 0.2", link: `${WAVE}&cfl=0.2`, result: finalError },
      { label: "Run at CFL 0.3", link: `${WAVE}&cfl=0.3&view.speed=0.25`, result: finalError },
      {
        label: "Sweep the CFL number",
        link: `${WAVE}&view=study&view.study=cfl&view.values=0.05,0.1,0.15,0.2,0.25,0.3`,
        result: ({ study: { report, running } }) => {
          const first = report?.rows.find((row) => row.unstable);
          return first && !running ? `unstable from CFL ${first.cfl}` : undefined;
        },
      },
    ],
    explanation: [
      "A polynomial of degree k resolves features smaller than its cell, so its step must be shorter than upwind's. RKDG needs a CFL number below about 1 / (2k + 1), which is 0.2 for parabolas.",
      "Past the limit, each step multiplies the shortest waves by a factor above 1. They start far too small to see, so the run looks right until they take over. Below the limit the step hardly matters. From CFL 0.05 to 0.2 the error changes by less than 10%.",
    ],
  },
  follow: {
    title: "Following the flow",
    goal: "See why a mesh that moves with the flow allows long steps.",
    terms:
      "A characteristic is the path of a point that the flow carries. RKDG's mesh stands still. ELDG's mesh follows the flow during each step, here along straight lines. Δt is the length of a step, and Δx is the width of a cell.",
    opening: COMPRESSION,
    question: "With cells four times narrower, RKDG's largest stable step falls to a quarter. ELDG's",
    choices: ["Falls to a quarter too", "Falls to about a half", "Does not change"],
    answer: 1,
    instructions:
      "In the first, drag the slider under “Inside a step” from 0 to 1, and watch the sides lean. Then compare the two schemes on the two meshes.",
    experiments: [
      { label: "One step, on a mesh at rest", link: `${COMPRESSION}&follow=0`, result: stableStep },
      {
        label: "ELDG's largest stable Δt on 40×40",
        link: "preset=rotation&cells=40&scheme=eldg-st1&view=inside",
        result: stableStep,
      },
      {
        label: "ELDG's largest stable Δt on 160×160",
        link: "preset=rotation&cells=160&scheme=eldg-st1&view=inside",
        result: stableStep,
      },
      {
        label: "RKDG's largest stable Δt on 40×40",
        link: "preset=rotation&cells=40&scheme=rkdg&view=inside",
        result: stableStep,
      },
      {
        label: "RKDG's largest stable Δt on 160×160",
        link: "preset=rotation&cells=160&scheme=rkdg&view=inside",
        result: stableStep,
      },
    ],
    explanation: [
      "As the slider goes from 0 to 1, the sides of the regions lean until they touch the characteristics. The fluxes then carry only the relative velocity, which is the true velocity minus the mesh's. The CFL limit applies only to that.",
      "A straight side departs from a curved path, so the relative velocity grows in proportion to Δt. The limit, relative velocity × Δt < C Δx, becomes Δt² < C′ Δx. So the stable step shrinks only as √Δx. For a rotation on 40×40 cells it is over 15 times RKDG's, and the gain doubles on 160×160 cells.",
    ],
  },
  upstream: {
    title: "Upstream cells and conservation",
    goal: "See how a 2D step gathers each cell's contents, and why no mass is lost.",
    terms:
      "A cell's upstream cell is the region that the flow carries onto it in one step. The mass is the integral of the solution.",
    opening: `${SWIRL}&view=inside`,
    question:
      "The true upstream cells are curved, but the solver gives them straight sides. So the total mass",
    choices: ["Drifts as much as the error", "Drifts less on a finer mesh", "Changes only by rounding"],
    answer: 2,
    instructions: "In the first, click other cells too, and add up the percentages.",
    experiments: [
      {
        label: "Look at one upstream cell",
        link: `${SWIRL}&view=inside&view.point=1.4,1.1`,
        result: ({ frame }) =>
          frame?.inspection?.cell
            ? `it overlaps ${frame.inspection.cell.overlaps.length} grid cells`
            : undefined,
      },
      {
        label: "Run on this coarse mesh",
        link: SWIRL,
        result: atEnd(
          (state) =>
            `${error(state)}, mass drift ${scientific(state.frame?.sides[0].diagnostics.mass_drift)}`,
        ),
      },
    ],
    explanation: [
      "Neighbouring upstream cells share their edges, so they tile the domain with no gap and no overlap, whatever their shape. Each takes exactly what lies under it, so its percentages add up to 100%.",
      "A straight edge only moves mass to the wrong neighbour, and the flux across that edge moves it back. On this 20×20 mesh the error is above 1e-2, while the mass drifts by less than 1e-13.",
    ],
  },
  curved: {
    title: "Curved paths",
    goal: "See why a mesh whose corners follow curves can take still longer steps.",
    terms:
      "The relative velocity is the true velocity minus the mesh's. The published schemes, ELDG-ST1 and ELDG-ST2, move each corner of the mesh along a straight line. The curved scheme moves it along its characteristic.",
    opening: `${FINE_SWIRL}&scheme=eldg-curved&cfl=10&view=inside&view.point=1.4,1.1`,
    question: "With curved paths, steps five times as long make the error",
    choices: ["Over 100 times larger", "About 5 times larger", "About the same"],
    answer: 2,
    instructions:
      "In the first, compare the red arrows on the two paths. Then run the others, and compare their errors.",
    experiments: [
      {
        label: "Look at one corner's paths",
        link: `${FINE_SWIRL}&scheme=eldg-curved&cfl=10&view=inside&view.point=1.4,1.1`,
        result: ({ frame }) => {
          const { straight, curved } = frame?.inspection?.paths ?? {};
          return (
            straight &&
            `relative velocity ${rounded(straight.fraction, 2)} straight, ${rounded(curved?.fraction, 2)} curved`
          );
        },
      },
      {
        label: "Straight paths at CFL 2",
        link: `${FINE_SWIRL}&scheme=eldg-st2&cfl=2`,
        result: stepsAndError,
      },
      {
        label: "Straight paths at CFL 10",
        link: `${FINE_SWIRL}&scheme=eldg-st2&cfl=10`,
        result: stepsAndError,
      },
      {
        label: "Curved paths at CFL 2",
        link: `${FINE_SWIRL}&scheme=eldg-curved&cfl=2`,
        result: stepsAndError,
      },
      {
        label: "Curved paths at CFL 10",
        link: `${FINE_SWIRL}&scheme=eldg-curved&cfl=10`,
        result: stepsAndError,
      },
    ],
    explanation: [
      "A straight path departs from the characteristic, so its relative velocity grows with the step. At CFL 10 that is too much for the fluxes to carry, and ST2's result is spoiled.",
      "A curved path has over 100 times less relative velocity at the corners. What remains comes from the cells' straight sides, and does not grow with the step. So the error at CFL 10 is that of the mesh alone, and within 10% of that at CFL 2. Curved paths are this project's extension of the published method.",
    ],
  },
} satisfies Record<string, Lesson>;
