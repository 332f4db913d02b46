/** Finds which functions of the solver's wasm a link calls on its way to a first picture, by opening it in Node. */

import { pathToFileURL } from "node:url";
import type { Problem } from "../src/solver/protocol.ts";
import { encoded, firstInstruction, mapBodies } from "../src/solver/wasm-bodies.ts";
import type { Bindings } from "../src/worker/bindings.ts";
import { Stepper } from "../src/worker/stepper.ts";
import { Viewer } from "../src/worker/viewer.ts";

export const PACKAGE = "www/pkg/plain";
const STEPS = 3;
/** Function `n` notes its call at this address plus `n`: the far end of Rust's stack, which is never reached. */
const NOTES = 1024;

/** The functions that a preset calls. */
export interface Calls {
  preset: string;
  model: string;
  /** To show its start, or that of a change to it. */
  toShow: number[];
  /** To show its own start, and take its first steps. */
  toMove: number[];
}

const EVERY_FUNCTION = [
  "sqrt cbrt exp log log2 log10 sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh atanh",
  "abs sign heaviside floor ceil round erf erfc",
]
  .flatMap((names) => names.split(" "))
  .map((name) => `${name}(0.5 + sin(x)/4)`)
  .join(" + ");
const SMOOTH = "2 + sin(x)^2 * exp(-cos(x))";
const ROUGH = `${EVERY_FUNCTION} + acosh(2 + x^2) + if(x > 0.3 and not x >= 9 or x == 1, hypot(x, 2), atan2(x, 2))
  + mod(x, 0.7) + min(x, 1) + max(x, 1) + clamp(x, 0, 1) + (2 + sin(x))^1.3 + 2^x + |x| + exp(-1e6 (x - 0.4)²)`;

/** What people change of a preset. Those that its model refuses are passed over. */
const EDITS: Record<string, string>[] = [
  ...["0", "1", "3"].flatMap((degree) => [{ degree }, { degree, cfl: "2", limiter: "bounds" }]),
  ...["eldg-st2", "rkdg", "sldg", "sldg-qc", "sldg-split"].map((scheme) => ({ scheme })),
  ...["positive", "shocks"].map((limiter) => ({ limiter, initial: SMOOTH })),
  ...["open", "fixed", "wall", "periodic"].map((boundary) => ({ boundary })),
  ...["initial", "exact", "source"].map((key) => ({ [key]: ROUGH })),
  ...[SMOOTH, ROUGH, "sin(3t)", "if(t < 0.1, 1, -1)"].map((formula) => ({ "velocity[0]": formula })),
  { boundary: "open", boundary_value: "sin(t) + (t < 0.1)" },
  { diffusion: "1e-3", source: "u (1 - u) + sin(t)", form: "advective" },
  { diffusion: "1e-3", initial: SMOOTH },
  { "parameters.v_0": "1", "parameters.q": "2v_0", initial: "\\frac{q}{2} \\sin(x) π + v_{0} x^{2}" },
  { initial: "sin(x) y", mesh_velocity: "dx,dy" },
  { "definitions.r": SMOOTH, "parameters.q": "2pi", initial: "q r", integrator: "cf4" },
  {
    "definitions.r": SMOOTH,
    "parameters.q": "2",
    "parameters.q.min": "0",
    "parameters.q.max": "3",
    initial: "q r",
    follow: "0.5",
  },
  { "flux[0]": "u^3 + exp(u)" },
  { grading: "s^1.5" },
  { initial: "if(x<0,0.9,0.1)*(1-x)" },
];

const STYLE = {
  subject: "solution",
  colours: "auto",
  log: false,
  contours: true,
  ripple: false,
  marks: true,
} as const;
const REQUEST = { run: 0, moving: true, style: STYLE, trace: false, flow: true, inspect: undefined };

/** A new instance of a solver that notes its calls, so that what runs only once is noted for every preset. */
async function notingSolver(module: WebAssembly.Module, functions: number, name: string) {
  const bindings: Bindings = await import(`${pathToFileURL(`${PACKAGE}/eldg.js`)}?${name}`);
  const { memory } = await bindings.default({ module_or_path: module });
  const noted = () =>
    [...new Uint8Array(memory.buffer, NOTES, functions).entries()].flatMap(([index, note]) =>
      note ? [index] : [],
    );
  const [stepper, viewer] = [new Stepper(bindings), new Viewer(bindings)];
  const { presets } = stepper.about();
  let runs = 0;
  const draw = (moment: Parameters<Viewer["draw"]>[0]) =>
    viewer.draw(moment, { ...REQUEST, run: runs, size: [64, 64] });
  async function show(link: string) {
    const [[scenario], start] = stepper.open(link, [], undefined);
    runs += 1;
    await draw(start);
    return { scenario, start };
  }
  return { presets, stepper, noted, show, draw };
}

type Solver = Awaited<ReturnType<typeof notingSolver>>;

async function ofPreset({ stepper, noted, show, draw }: Solver, name: string) {
  const { scenario, start } = await show(`eldg=1&preset=${name}&title=%20a&done`);
  // A link's values are text, which is read by other functions than a preset's numbers are.
  const typed = scenario.parameters.map(({ name, value }) => `&parameters.${name}=${value * 1.01}`);
  stepper.describe(`preset=${name}&cells=${scenario.cells}&cfl=1${typed.join("")}`, []);
  const toShow = noted();
  let moment = start;
  while (moment.index < STEPS && !moment.over)
    moment = stepper.advance({ index: STEPS, time: Infinity }).latest ?? moment;
  await draw(moment);
  return { toShow, toMove: noted() };
}

/** Gives the edits that the preset took. */
async function showEdits({ show }: Solver, name: string): Promise<typeof EDITS> {
  const { scenario } = await show(`preset=${name}&cells=8`);
  // The same problem as a link that names no preset.
  await show((await show(scenario.json)).scenario.link);
  // Rounding a number for a message falls back, now and then, on a slower method, which a huge one always needs.
  await show("domain=0,1&velocity=1&initial=x&grading=1e300").catch(() => {});
  const taken = [];
  for (const edit of EDITS) {
    try {
      const keys = Object.entries(edit).map(([key, text]) => `&${key}=${encodeURIComponent(text)}`);
      await show(`preset=${name}&cells=8${keys.join("")}`);
      taken.push(edit);
    } catch (thrown) {
      if ((thrown as Problem).kind !== "input") throw thrown;
    }
  }
  return taken;
}

export async function profile(wasm: Uint8Array): Promise<Calls[]> {
  let functions = 0;
  const noting = mapBodies(wasm, (body, index) => {
    const [at, note] = [firstInstruction(body), [0x41, ...encoded(NOTES + index), 0x41, 1, 0x3a, 0, 0]];
    functions = index + 1;
    return Buffer.concat([body.subarray(0, at), Uint8Array.from(note), body.subarray(at)]);
  });
  // Node has neither, and the pictures are not looked at.
  Object.assign(globalThis, { ImageData: class {}, createImageBitmap: () => undefined });
  const module = await WebAssembly.compile(noting);
  const solver = (name: string) => notingSolver(module, functions, name);
  const [calls, kinds, untried] = [[] as Calls[], new Set<string>(), new Set(EDITS)];
  for (const { name, model, dimensions } of (await solver("")).presets) {
    const { toShow, toMove } = await ofPreset(await solver(name), name);
    if (!kinds.has(model + dimensions)) {
      kinds.add(model + dimensions);
      const editing = await solver(`${name}-edited`);
      for (const edit of await showEdits(editing, name)) untried.delete(edit);
      toShow.push(...editing.noted());
    }
    calls.push({ preset: name, model, toShow, toMove });
  }
  if (untried.size) throw new Error(`every preset refuses ${JSON.stringify([...untried])}`);
  return calls;
}
