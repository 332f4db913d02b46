/** Lessons on the equations, rather than on the methods. */

import { NONE, rounded, twoDecimals } from "../../format.ts";
import { fitRate } from "../../stage/rate.ts";
import type { State } from "../../state/state.ts";
import { atEnd, type Experiment, kept, type Lesson } from "./lesson.ts";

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

const TUBE = "preset=sod&view.diagram=true";

/** The value at `x` in one panel of a gas or of water. */
function valueAt({ frame }: State, panel: number, x: number): number | undefined {
  const picture = frame?.sides[0].picture;
  const own = picture?.kind === "curve" ? picture.panels?.[panel] : undefined;
  return own?.value[own.x.findIndex((at) => at >= x)];
}

const middleState = atEnd((state) => {
  const [velocity, pressure] = [1, 2].map((panel) =>
    twoDecimals(Math.abs(Number(valueAt(state, panel, 0.6)))),
  );
  return `in the middle, v = ${velocity} and p = ${pressure}`;
});

const widestUpstreamCell: Experiment["result"] = ({ frame, drawing }) => {
  const { feet_x: feet = [], vertices_x: [left = 0, right = 1] = [] } = frame?.inspection?.step ?? {};
  const widths = feet.slice(1).map((foot, cell) => (foot - Number(feet[cell])) / (right - left));
  return drawing || !widths.length
    ? undefined
    : `one upstream cell is ${rounded(Math.max(...widths), 2)} cells wide`;
};

export const EQUATIONS = {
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
      "Only the ratio counts, so doubling both changes nothing. The domain's length L divided by the layer's thickness is the Péclet number, c L / ν. When it is large, advection dominates almost everywhere, but the mesh must still resolve the thin layer.",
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
      "Where a faster part is behind a slower one, their characteristics meet. The wave cannot take two values there, so it jumps, and the shock swallows every characteristic that reaches it. Where the faster part is ahead, the characteristics separate, and a jump opens into a fan.",
      "A shock moves at the speed that conserves mass. The flux u²/2 brings in ½ behind it and takes out 0 ahead. So a jump of height 1 must advance at speed ½, to x = 1 by t = 2. In general, the speed is the jump in the flux divided by the jump in u. This is the Rankine–Hugoniot condition.",
    ],
  },
  riemann: {
    title: "The Riemann problem",
    goal: "See one jump in a system split into several waves.",
    terms:
      "A Riemann problem starts from two constant states. Here a membrane parts a dense gas at high pressure from a thin one, and both are at rest. Its density is ρ, its velocity v and its pressure p.",
    opening: "preset=sod",
    question: "The membrane bursts. The number of waves in the density is",
    choices: ["One", "Two", "Three"],
    answer: 2,
    instructions:
      "Compare the three curves. In the x–t diagram, each wave is a ray from the place of the jump.",
    experiments: [
      { label: "Burst the membrane", link: TUBE, result: middleState },
      {
        label: "Give both sides the same pressure",
        link: `${TUBE}&parameters.pressure=1`,
        result: middleState,
      },
      {
        label: "Break a dam of water instead",
        link: "preset=dam-break&view.diagram=true",
        result: atEnd((state) => `the depth between its two waves is ${twoDecimals(valueAt(state, 0, 6.5))}`),
      },
    ],
    explanation: [
      "A system has one family of waves for each quantity that it conserves. A gas has three. Here a fan runs left and a shock runs right. Between them a contact drifts with the gas: the density jumps there, but the pressure and the velocity do not. With equal pressures only the contact is left, and it stands still.",
      "Shallow water conserves two quantities, so a dam makes a fan and a bore, but no contact. Godunov's method and DG solve such a problem at every face of every cell. No mesh can follow waves that run both ways, so the fastest one limits the step.",
    ],
  },
  landau: {
    title: "Landau damping and reversibility",
    goal: "Watch a wave fade with no friction at all, and find where it went.",
    terms:
      "The picture shows electrons by position x and velocity v, minus their mean along x. Where they bunch, they make an electric field E.",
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
        result: atEnd((state) => `E returns to ${kept(state, "field_x_l2")} of its initial strength`),
      },
    ],
    explanation: [
      "Fast electrons outrun slow ones, which shears the wave into ever finer stripes in v. The charge is a sum across the stripes, so it cancels, and the field's peaks fall as exp(−0.153 t).",
      "No information is lost, because the stripes hold it. If the velocities are reversed at t = 20, the stripes unwind. The field then regains its initial strength to within 1%. This works only while the mesh still resolves the stripes.",
    ],
  },
  shear: {
    title: "Shear instability and invariants",
    goal: "Use conserved quantities to judge a run that has no exact solution.",
    terms:
      "The colour is a charge ρ. Like vorticity, it drives the flow that carries it. Energy is the integral of the speed squared. Enstrophy is the integral of ρ².",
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
      "A ripple with k < 1 draws energy from the shear, and rolls the layer into vortices. These wind up filaments that soon get thinner than a cell. The scheme then smooths the filaments away.",
      "Enstrophy moves into those fine scales, and over 10% of it is gone by t = 40. Energy stays in the large scales, and changes by under 1%. At k = 1.25 nothing rolls up, and enstrophy is kept to 0.1%. So the loss of enstrophy measures what the mesh no longer resolves.",
    ],
  },
} satisfies Record<string, Lesson>;
