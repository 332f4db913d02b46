/** The lessons. Every figure in them is checked by `tests/page/lessons.spec.ts`. */

import { NONE, rounded, scientific, twoDecimals } from "../format.ts";
import { fitRate } from "../stage/rate.ts";
import { errorsOf, type State } from "../state/state.ts";
import type { View } from "../state/view.ts";

export interface Experiment {
  label: string;
  link: string;
  /** What it has shown, once it has. */
  result(state: State): string | undefined;
}

export interface Lesson {
  title: string;
  goal: string;
  /** The words that the question uses. */
  terms: string;
  /** The link that is on screen, paused, while the prediction is made. */
  opening: string;
  question: string;
  choices: string[];
  /** The index of the right choice. */
  answer: number;
  /** What to do and to watch in the experiments. */
  instructions: string;
  experiments: Experiment[];
  explanation: string[];
}

const WAVE = "preset=advection&scheme=rkdg";
const COMPRESSION = "preset=compression&cells=16&cfl=1.5&view=inside";
const SWIRL = "preset=swirl&cells=20&cfl=2";
const FINE_SWIRL = "preset=swirl&cells=64";
const LANDAU = "preset=landau-weak&view.plots=true&view.ripple=true";
const SHEAR = "preset=kelvin-helmholtz&view.plots=true";
const LAYER =
  "title=A boundary layer&domain=0,1&cells=100&cfl=0.5&boundary=fixed&boundary_value=x&initial=0&velocity=c&diffusion=nu&end_time=4&parameters.c.min=0&parameters.c.max=2&parameters.nu.min=0.01&parameters.nu.max=0.5".replaceAll(
    " ",
    "%20",
  );
const JUMP =
  "title=A%20jump&model=conservation-law&flux=u^2/2&domain=-1,3&boundary=open&cells=160&cfl=2&end_time=2";
const FALLING_JUMP = `${JUMP}&initial=1-heaviside(x)&boundary_value=1-heaviside(x)`.replaceAll("^", "%5E");
const RISING_JUMP = `${JUMP}&initial=heaviside(x)&boundary_value=heaviside(x)`.replaceAll("^", "%5E");

/** A result that is read when the run is over. */
function atEnd(read: (state: State) => string): Experiment["result"] {
  return (state) => {
    const { frame, over, drawing } = state;
    if (!frame || !over || drawing) return undefined;
    return frame.moment.runs[0].failure ? `blew up at t = ${rounded(frame.moment.time, 2)}` : read(state);
  };
}

const error = (state: State) => `error ${scientific(errorsOf(state, 0)?.linf)}`;
const finalError = atEnd(error);

const stepsAndError = atEnd((state) => `${state.frame?.sides[0].diagnostics.steps} steps, ${error(state)}`);

const stableStep: Experiment["result"] = ({ frame }) =>
  frame?.inspection && `stable up to Δt = ${rounded(frame.inspection.stable_step)}`;

/** A quantity at the end, as a percentage of its first value. */
function kept({ history }: State, key: "energy" | "enstrophy" | "field_x_l2"): string {
  return `${rounded((100 * Number(history.at(-1)?.[key])) / Number(history[0]?.[key]), 4)}%`;
}
const invariantsKept = atEnd(
  (state) => `keeps ${kept(state, "energy")} of energy, ${kept(state, "enstrophy")} of enstrophy`,
);

/** The wall is held at 1, so the area under the curve is a length. */
const layerWidth = atEnd(({ frame }) => `the layer is ${rounded(frame?.sides[0].diagnostics.mass, 2)} thick`);

/** The first x at which a 1D solution passes a test. */
function firstPlace({ frame }: State, holds: (value: number) => boolean): string {
  const picture = frame?.sides[0].picture;
  return picture?.kind === "curve" ? twoDecimals(picture.x[picture.value.findIndex(holds)]) : NONE;
}

const widestUpstreamCell: Experiment["result"] = ({ frame, drawing }) => {
  const { feet_x: feet = [], vertices_x: [left = 0, right = 1] = [] } = frame?.inspection?.step ?? {};
  const widths = feet.slice(1).map((foot, cell) => (foot - Number(feet[cell])) / (right - left));
  return drawing || !widths.length
    ? undefined
    : `one upstream cell is ${rounded(Math.max(...widths), 2)} cells wide`;
};

export const LESSONS: Record<Exclude<View["lesson"], "">, Lesson> = {
  dg: {
    title: "What a DG solution is",
    goal: "See a solution as one polynomial in each cell, and what a higher degree buys.",
    terms:
      "Each cell holds a polynomial: P0 is a constant, P1 a straight line, P2 a parabola. That is a DG solution. The error is its largest distance from the dashed, exact wave.",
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
      "Each cell holds a polynomial of its own, and nothing makes neighbours meet. They talk only through the flux at their shared edge, taken from the upwind side. The jumps shrink along with the error.",
      "At degree k the error falls as the cell width to the power k + 1, so halving the width gains a factor of 8 for parabolas. Eight parabolas take 24 numbers, as 24 constants do, and their error is over 30 times smaller.",
    ],
  },
  cfl: {
    title: "The CFL limit",
    goal: "Find out what happens when a fixed mesh is asked for too long a step.",
    terms:
      "The CFL number says how many cells the wave crosses in one step. RKDG is DG on a mesh that stands still.",
    opening: `${WAVE}&cfl=0.2`,
    question: "At CFL 0.2 this wave moves a fifth of a cell in each step. At CFL 0.3",
    choices: ["The error grows by half", "Nothing changes below CFL 1", "The run blows up"],
    answer: 2,
    instructions: "Watch the second run closely: it looks sound for a while.",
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
      "A polynomial of degree k resolves features smaller than its cell, and the step must resolve their passing. RKDG needs a CFL number below about 1 / (2k + 1), which is 0.2 for parabolas.",
      "Past it, each step multiplies the finest wiggles by a fixed factor. They start far too small to see, so the run looks sound until they burst out. Below the limit the step hardly matters: from CFL 0.05 to 0.2 the error changes by less than 10%.",
    ],
  },
  follow: {
    title: "Following the flow",
    goal: "See why a mesh that moves with the flow allows long steps, with Δt ~ √Δx.",
    terms:
      "A characteristic is the path of a point that the flow carries. RKDG's mesh stands still; ELDG's follows the flow for one step, Δt, with straight sides. Δx is a cell's width.",
    opening: COMPRESSION,
    question: "Cells four times narrower cut RKDG's largest stable step to a quarter. ELDG's",
    choices: ["Falls to a quarter too", "Falls to about a half", "Does not change"],
    answer: 1,
    instructions:
      "In the first, drag the slider under “Inside a step” from 0 to 1, and watch the sides lean. Then compare the other two.",
    experiments: [
      { label: "One step, on a mesh at rest", link: `${COMPRESSION}&follow=0`, result: stableStep },
      {
        label: "Largest stable Δt on 40×40",
        link: "preset=rotation&cells=40&scheme=eldg-st1&view=inside",
        result: stableStep,
      },
      {
        label: "Largest stable Δt on 160×160",
        link: "preset=rotation&cells=160&scheme=eldg-st1&view=inside",
        result: stableStep,
      },
    ],
    explanation: [
      "As the slider goes from 0 to 1, the sides of the regions lean until they touch the characteristics. The fluxes then carry only the leftover velocity, and it is this that the CFL limit applies to.",
      "A straight side parts from a curved path, so the leftover grows in proportion to Δt. The limit, leftover × Δt < C Δx, becomes Δt² < C′ Δx. On the 40×40 rotation that safely allows a step over 15 times RKDG's, and the gain doubles on 160×160.",
    ],
  },
  curved: {
    title: "Curved paths",
    goal: "See why a mesh whose corners follow curves can take still longer steps.",
    terms:
      "The leftover velocity is the true velocity less the mesh's own. The paper's schemes, ST1 and ST2, move each corner of the mesh along a straight line. The curved scheme moves it along its characteristic.",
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
            `leftover ${rounded(straight.fraction, 2)} straight, ${rounded(curved?.fraction, 2)} curved`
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
      "A straight path parts from the characteristic, so its leftover velocity grows with the step. At CFL 10 that is too much for the fluxes to carry, and ST2's result is spoiled.",
      "A curved path leaves over 100 times less at the corners. What remains comes from the cells' straight sides, and does not grow with the step. So the error at CFL 10 is that of the mesh alone, and within 10% of that at CFL 2. Curved paths are this project's extension of the paper's method.",
    ],
  },
  upstream: {
    title: "Upstream cells and conservation",
    goal: "See how a 2D step gathers each cell's contents, and why no mass is lost.",
    terms:
      "A cell's upstream cell is the region that the flow carries onto it in one step. The mass is the integral of the solution.",
    opening: `${SWIRL}&view=inside`,
    question: "Straight-sided upstream cells miss the true curved shapes. So the total mass",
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
      "Neighbouring upstream cells share their edges, so they tile the domain with no gap and no overlap, whatever their shape. Each takes exactly what lies under it: its shares of the grid cells add up to 100%.",
      "A straight edge only moves mass to the wrong neighbour, and the flux across that edge moves it back. On this 20×20 mesh the error is above 1e-2, while the mass drifts by less than 1e-13.",
    ],
  },
  landau: {
    title: "Landau damping and reversibility",
    goal: "Watch a wave fade with no friction at all, and find where it went.",
    terms:
      "The picture shows electrons by position x and velocity v, less their mean along x. Where they bunch, they make an electric field E.",
    opening: LANDAU,
    question: "The electric field dies away. If every electron's velocity is then reversed",
    choices: ["The field stays dead", "The wave comes back", "The run blows up"],
    answer: 1,
    instructions: "Watch the stripes, and the plot of E. Drag across that plot to measure how fast it falls.",
    experiments: [
      {
        label: "Watch the field fade",
        link: LANDAU,
        result: atEnd(({ history }) => {
          const field = history.map((row): [number, number] => [row.time, Number(row.field_x_l2)]);
          return `the peaks of E fall at the rate ${rounded(fitRate(field, [4, 30])?.rate)}`;
        }),
      },
      {
        label: "Reverse at t = 20",
        link: `${LANDAU}&end_time=20&reverse=true`,
        result: atEnd((state) => `E returns to ${kept(state, "field_x_l2")} of its first strength`),
      },
    ],
    explanation: [
      "Fast electrons outrun slow ones, which shears the wave into ever finer stripes in v. The charge is a sum across the stripes, so it cancels, and the field's peaks fall as exp(−0.153 t).",
      "Nothing was lost: the stripes hold it all. Reversed at t = 20, they unwind, and the field regains its first strength to within 1%. This works only while the mesh can still resolve them.",
    ],
  },
  shear: {
    title: "Shear instability and invariants",
    goal: "Use conserved quantities to judge a run that has no exact solution.",
    terms:
      "The colour is a charge ρ, which drives the flow that carries it, as vorticity does. Energy is the integral of the speed squared, and enstrophy that of ρ².",
    opening: SHEAR,
    question: "The true flow keeps both energy and enstrophy. As it rolls up, the computed one",
    choices: ["Keeps both", "Loses mainly energy", "Loses mainly enstrophy"],
    answer: 2,
    instructions: "Watch the lower plot, which shows how much of each has been lost.",
    experiments: [
      { label: "Let the layer roll up", link: SHEAR, result: invariantsKept },
      { label: "Try a ripple too short to grow", link: `${SHEAR}&parameters.k=1.25`, result: invariantsKept },
    ],
    explanation: [
      "A ripple longer than the layer's own period (k < 1) feeds on the shear and rolls it into vortices, winding filaments that soon get thinner than a cell. There the scheme smooths them away.",
      "Enstrophy, the integral of ρ², lives in those fine scales, and over 10% of it is gone by t = 40. Energy lives in the large ones, and changes by under 1%. At k = 1.25 nothing rolls up, and enstrophy is kept to 0.1%. So its loss measures what the mesh no longer resolves.",
    ],
  },
  diffusion: {
    title: "Advection against diffusion",
    goal: "See how far heat can spread against a flow, and which number decides it.",
    terms:
      "Advection carries a quantity along at the speed c. Diffusion, of strength ν, spreads it both ways. Cold fluid enters on the left, and the right side is held warm.",
    opening: `${LAYER}&parameters.c=1&parameters.nu=0.1`,
    question: "A warm layer forms on the right. With a tenth of the diffusion, it is",
    choices: ["Just as thick", "About 3 times thinner", "About 10 times thinner"],
    answer: 2,
    instructions: "Run each until it settles. The layer's thickness is the area under the curve.",
    experiments: [
      {
        label: "A flow, with ν = 0.1",
        link: `${LAYER}&parameters.c=1&parameters.nu=0.1`,
        result: layerWidth,
      },
      {
        label: "The same flow, with ν = 0.01",
        link: `${LAYER}&parameters.c=1&parameters.nu=0.01`,
        result: layerWidth,
      },
      {
        label: "Twice the flow, with ν = 0.2",
        link: `${LAYER}&parameters.c=2&parameters.nu=0.2`,
        result: layerWidth,
      },
    ],
    explanation: [
      "In a time t, diffusion spreads heat over a distance √(ν t), while the flow sweeps it back by c t. The two are equal at the distance ν / c, so that is the layer's thickness: 0.1, then 0.01.",
      "Only the ratio counts, so doubling both changes nothing. The domain's length over the layer's is the Péclet number, c L / ν. When it is large the flow rules almost everywhere, and the mesh must still resolve the thin layer.",
    ],
  },
  shocks: {
    title: "Why shocks form, and how fast they move",
    goal: "Watch a smooth wave make a jump, and find the rule for the jump's speed.",
    terms:
      "In Burgers' equation each height u moves at the speed u, along a straight path called its characteristic. A shock is a jump that travels.",
    opening: FALLING_JUMP,
    question: "Behind this jump the wave moves at 1, and ahead of it at 0. The jump itself",
    choices: ["Stays where it is", "Moves at ½", "Moves at 1"],
    answer: 1,
    instructions:
      "In the first, watch the crest catch up with the trough. The jumps start at x = 0, and run until t = 2.",
    experiments: [
      {
        label: "Let a smooth wave break",
        link: "preset=breaking-wave&cfl=2",
        result: atEnd(
          ({ frame }) => `the crest falls from 1.5 to ${rounded(frame?.sides[0].diagnostics.max)}`,
        ),
      },
      {
        label: "Look inside a step at its shock",
        link: "preset=breaking-wave&cells=40&cfl=5&end_time=3&view=inside&view.time=1.4&view.point=4.2",
        result: widestUpstreamCell,
      },
      {
        label: "A jump from 1 down to 0",
        link: FALLING_JUMP,
        result: atEnd((state) => `it reaches x = ${firstPlace(state, (value) => value < 0.5)}`),
      },
      {
        label: "A jump from 0 up to 1",
        link: RISING_JUMP,
        result: atEnd(
          (state) =>
            `it spreads: ¼ is at x = ${firstPlace(state, (value) => value > 0.25)}, ¾ at ${firstPlace(state, (value) => value > 0.75)}`,
        ),
      },
    ],
    explanation: [
      "Where a faster part is behind a slower one, their characteristics meet. The wave cannot take two values there, so it jumps, and the shock swallows every characteristic that reaches it. Where the faster part is ahead they part, and a jump opens into a fan.",
      "The shock's speed is the one that loses nothing. The flux u²/2 brings in ½ behind it and takes out 0 ahead, so a jump of height 1 must advance at ½, to x = 1 by t = 2. In general the speed is the jump in the flux over the jump in u: the Rankine–Hugoniot condition.",
    ],
  },
};
