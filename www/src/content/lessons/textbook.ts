/** The schemes of a first course. */

import { rounded, twoDecimals } from "../../format.ts";
import { errorsOf, type State } from "../../state/state.ts";
import { atEnd, type Experiment, kept, type Lesson } from "./lesson.ts";

const SQUARE = "preset=square-wave&cells=100&cfl=0.5";
const SINE = "preset=advection&cells=20&cfl=0.5&end_time=2*pi";
const ANALYSIS = "preset=advection&view=study&view.study=waves";

function range({ frame }: State): string {
  const { min, max } = frame?.sides[0].diagnostics ?? {};
  return `u lies between ${twoDecimals(min)} and ${twoDecimals(max)}`;
}

/** How many cells each of the square wave's two jumps takes to go from 0.1 to 0.9. */
function jumpWidth({ frame, scenario }: State): number {
  const picture = frame?.sides[0].picture;
  const values = picture?.kind === "curve" ? picture.value : [];
  const fraction = values.filter((value) => value > 0.1 && value < 0.9).length / values.length;
  return Math.round((fraction * Number(scenario?.cells[0])) / 2);
}

const rangeAndJump = atEnd((state) => `${range(state)}, and a jump is ${jumpWidth(state)} cells wide`);
const heightKept = atEnd((state) => `its root-mean-square height is ${kept(state, "l2")} of what it was`);

const shortestWave: Experiment["result"] = ({ frame, drawing }) =>
  typeof frame?.waves === "object" && !drawing
    ? `a step multiplies the shortest wave by ${twoDecimals(frame.waves.waves.at(-1)?.factor)}`
    : undefined;

export const TEXTBOOK = {
  dispersion: {
    title: "Numerical diffusion and dispersion",
    goal: "See the two ways in which a scheme spoils a wave: it smears it, or it breaks it into wiggles.",
    terms:
      "The upwind scheme is first order, and Lax–Wendroff is second order. Both keep one mean in each cell. The CFL number says how many cells the wave crosses in one step.",
    opening: `${SQUARE}&scheme=upwind`,
    question: "Upwind smears this square wave as it goes round. Lax–Wendroff",
    choices: [
      "Smears it just as much",
      "Keeps it sharper, but adds wiggles",
      "Keeps it sharper, with no wiggles",
    ],
    answer: 1,
    instructions: "Each run goes round once. The true square wave stays between 0 and 1.",
    experiments: [
      { label: "Upwind on a square wave", link: `${SQUARE}&scheme=upwind`, result: rangeAndJump },
      { label: "Lax–Wendroff on a square wave", link: `${SQUARE}&scheme=lax-wendroff`, result: rangeAndJump },
      { label: "Upwind on a sine wave", link: `${SINE}&scheme=upwind`, result: heightKept },
      { label: "Lax–Wendroff on a sine wave", link: `${SINE}&scheme=lax-wendroff`, result: heightKept },
    ],
    explanation: [
      "Upwind's leading error acts like diffusion. At speed c, on cells of width Δx, its strength is c Δx (1 − CFL) / 2. It smears jumps, and it leaves the sine wave 61% of its height.",
      "Lax–Wendroff cancels that error, so the sine wave keeps 99% of its height. Its leading error is dispersion: short waves travel too slowly. A jump is a sum of waves of all lengths. The short ones fall behind, and show as wiggles that overshoot by more than 20%.",
    ],
  },
  neumann: {
    title: "Von Neumann's analysis",
    goal: "Predict whether a scheme is stable from what one step does to each wave.",
    terms:
      "A linear scheme multiplies each wave by a number at every step. The size of that number is the amplification factor. The wave number θ is in radians a cell. The shortest wave is two cells long, and has θ = π.",
    opening: `${ANALYSIS}&scheme=lax-wendroff&view.wave_cfl=0.8`,
    question: "At CFL 0.8, Lax–Wendroff lets no wave grow. At CFL 1.1",
    choices: ["The longest waves grow fastest", "All waves grow alike", "The shortest waves grow fastest"],
    answer: 2,
    instructions: "Read the first chart at its right end. You can also drag the CFL slider under the charts.",
    experiments: [
      {
        label: "Upwind at CFL 0.5",
        link: `${ANALYSIS}&scheme=upwind&view.wave_cfl=0.5`,
        result: shortestWave,
      },
      {
        label: "Lax–Wendroff at CFL 0.8",
        link: `${ANALYSIS}&scheme=lax-wendroff&view.wave_cfl=0.8`,
        result: shortestWave,
      },
      {
        label: "Lax–Wendroff at CFL 1.1",
        link: `${ANALYSIS}&scheme=lax-wendroff&view.wave_cfl=1.1`,
        result: shortestWave,
      },
      {
        label: "Run a square wave at CFL 1.1",
        link: "preset=square-wave&cells=100&cfl=1.1&scheme=lax-wendroff&view.speed=0.25",
        result: atEnd(range),
      },
    ],
    explanation: [
      "Put the wave exp(i θ j) into the scheme, where j counts the cells. At CFL number c, upwind multiplies it by 1 − c (1 − exp(−i θ)). Lax–Wendroff multiplies it by 1 − i c sin θ − c² (1 − cos θ).",
      "For the shortest wave, these have the sizes |1 − 2c| and |1 − 2c²|. Both pass 1 when c passes 1, so that is the limit of both schemes. At CFL 1.1, Lax–Wendroff's factor is 1.42, which doubles the wave every two steps. A jump contains such waves from the start, so the run blows up almost at once.",
    ],
  },
  limiters: {
    title: "Limiters",
    goal: "Get sharp jumps without wiggles, and see what that costs.",
    terms:
      "Lax–Wendroff is upwind plus a correction. A flux limiter reduces the correction near jumps and extrema, where it would make wiggles. Minmod is the most cautious limiter, and superbee is the boldest.",
    opening: `${SQUARE}&scheme=superbee`,
    question: "Superbee keeps a square wave sharp. Over many laps, it makes a smooth sine wave",
    choices: ["Keep its shape", "Fade away", "Get flat tops"],
    answer: 2,
    instructions: "Compare the widths of the jumps. Then watch the crests of the sine wave.",
    experiments: [
      { label: "Minmod on a square wave", link: `${SQUARE}&scheme=minmod`, result: rangeAndJump },
      { label: "Superbee on a square wave", link: `${SQUARE}&scheme=superbee`, result: rangeAndJump },
      {
        label: "Superbee on a sine wave, for 20 laps",
        link: "preset=advection&cells=50&cfl=0.5&end_time=40*pi&scheme=superbee&view.speed=4",
        result: heightKept,
      },
      {
        label: "Race superbee and ELDG on the sine wave",
        link: "preset=advection&cells=16&cfl=4.7&end_time=40*pi&scheme=eldg-st1&view=race&view.speed=4&view.rival.scheme=superbee&view.rival.cfl=0.5&view.equal_unknowns=true",
        result: atEnd(
          (state) =>
            `with equal unknowns, ELDG's error is ${rounded(Number(errorsOf(state, 1)?.l1) / Number(errorsOf(state, 0)?.l1), 2)} times smaller`,
        ),
      },
    ],
    explanation: [
      "Godunov proved that a linear scheme which never makes new extrema is at most first order. A limiter escapes this by depending on the solution, so the scheme is not linear. Both runs of the square wave stay between 0 and 1, and superbee's jumps are less than half as wide as minmod's.",
      "A limiter cannot tell a smooth crest from a wiggle, so it flattens both. Superbee also steepens the slopes beside them, so the sine wave gets flat tops and straight flanks. On smooth data, a method of higher order does far better: here ELDG's error is over 100 times smaller. The next lessons build up to that method.",
    ],
  },
} satisfies Record<string, Lesson>;
