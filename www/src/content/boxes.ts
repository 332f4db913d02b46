/** What each box is called and what it takes, and the solver's messages in those words. */

import { printedName, symbols } from "../format.ts";
import { type Description, type Problem, SIDES } from "../solver/protocol.ts";
import { roleOf } from "../state/names.ts";

interface Box {
  name: string;
  /** What to type. A list or a switch has none. */
  takes?: string | undefined;
}

const IN_TIME = "a formula in position and time, as";
const RANGE = "two numbers with a comma between them, as `0, 10`";

const BOXES: Record<string, [name: string, takes?: string]> = {
  initial: ["Initial condition", "a formula, as `exp(-x^2)`"],
  velocity: ["Velocity", `${IN_TIME} \`1 + sin(x)/2\``],
  flux: ["Flux", "a formula in the solution, as `u^2/2`"],
  component: ["Component"],
  gamma: ["Adiabatic index", "a number above 1, as `1.4` or `5/3`"],
  gravity: ["Gravity", "a positive number, as `9.81`"],
  bed: ["Bed", "a formula in position, as `0.2 exp(-x^2)`"],
  riemann_solver: ["Riemann solver"],
  source: ["Source", "a formula in position, time and the fields, as `-0.1 u`"],
  diffusion: ["Diffusion", "a number or a formula that is not negative, as `0.01`"],
  form: ["Form"],
  exact: ["Exact solution", `${IN_TIME} \`sin(x - t)\``],
  definitions: ["Definitions", "a name, = and a formula on each line, as `r = abs(x)`"],
  data: ["Tables", "a name, = and a file's name on each line, as `U = u.npy`"],
  probes: ["Probes", "a name, = and a point on each line, as `well = 1, 0.5`"],
  integrals: ["Integrals", "a name, = and a formula on each line, as `energy = u^2`"],
  end_time: ["End time", "a number, as `2.5` or `2 pi`"],
  seed: ["Seed of the noise", "a whole number, as `7`"],
  domain: ["Range", RANGE],
  shape: ["Shape", "a condition, as `x^2 + y^2 < 1`"],
  mesh: ["Mesh", "the name of a file that you have opened, as `channel.msh`"],
  ideal_flow: ["Ideal flow"],
  boundary: ["Sides"],
  boundary_value: ["Boundary value", `${IN_TIME} \`sin(t)\``],
  boundary_flux: ["Flux in through the walls", "a formula in position, time and the fields, as `1 - u`"],
  grading: ["Uneven cells", "a formula in s that rises from 0 to 1, as `s^2`"],
  scheme: ["Scheme"],
  degree: ["Degree"],
  cells: ["Cells", "a whole number, as `40`"],
  refinements: ["Refinements", "a whole number, as `1`"],
  cfl: ["CFL", "a number, as `0.5`, or `auto`"],
  limiter: ["Limiter"],
  cell_size: ["Size of the triangles", "a length or a formula, as `0.1`"],
  integrator: ["Integrator"],
  follow: ["Follow", "a number from 0 to 1, as `0.5`"],
  mesh_velocity: ["Velocity of the mesh", "a formula for each direction, as `1` or `-y, x`"],
  reverse: ["Run to the end, then back"],
  tolerance: ["Tolerance", "a small number, as `1e-4`"],
  title: ["Title"],
  note: ["A note or a question"],
  "field-name": ["Name of the field", "letters and digits, as `dye` or `c2`"],
  "new-parameter": ["New slider", "a name, as `k` or `nu`"],
  "view.fit": ["Fit a growth rate"],
  "view.range": ["Colour range"],
  "view.wave_cfl": ["CFL number of the step", "a number, as `0.8`"],
  "view.values": ["The study's list", "numbers with a comma and a space between them, as `1, 2, 4`"],
};

const SIDE_NAMES = ["Left side", "Right side", "Bottom", "Top"];
const AT_SIDES = ["on the left", "on the right", "at the bottom", "at the top"];

/** The name of one side's box for `boundary`, `boundary_value` or `boundary_flux`. */
export function sideBoxName(key: string, side: string, { layout }: Description): string {
  const place = layout === "file" ? -1 : SIDES.indexOf(side);
  const title = SIDE_NAMES[place] ?? (layout === "shape" ? "The shape's edge" : `Side “${side}”`);
  if (key === "boundary") return title;
  const isValue = key === "boundary_value";
  if (place < 0) return `${title}: ${isValue ? "its value" : "flux in"}`;
  return `${isValue ? "Value" : "Flux in"} ${AT_SIDES[place]}`;
}

const VARIABLES: Record<string, string> = { rho: "density", p: "pressure", h: "depth", surface: "surface" };

/** The name of the box of one variable in a fluid's state, such as `initial.p` or `boundary_value.left.vx`. */
export function stateBoxName(key: string, { variables, model, domain }: Description): string | undefined {
  const [, side, name = ""] = key.match(/^(?:initial|boundary_value\.(\w+))\.(\w+)$/) ?? [];
  if (!variables.flat().includes(name)) return undefined;
  const motion = name.startsWith("v") ? "velocity" : model === "gas" ? "momentum" : "discharge";
  const what = VARIABLES[name] ?? (domain.length === 1 ? motion : `${motion} along ${name.slice(1)}`);
  return side ? `${SIDE_NAMES[SIDES.indexOf(side)]}: ${what}` : `Initial ${what}`;
}

function ownBox(key: string, scenario: Description): Box | undefined {
  const [, parameter, end] = key.match(/^parameters\.([^.]+)(?:\.(min|max))?$/) ?? [];
  if (parameter) {
    const part = { min: "Minimum", max: "Maximum" }[end ?? ""] ?? "Value";
    return { name: `${part} of ${printedName(parameter)}`, takes: "a number, as `1.5` or `pi/2`" };
  }
  const ofState = stateBoxName(key, scenario);
  if (ofState) return { name: ofState, takes: "a formula, as `1` or `if(x < 0.5, 1, 0.1)`" };
  const [, whole = key, axis, part] = key.match(/^(?!view\.)(\w+)(?:\[(\d+)\])?(?:\.(.*))?$/) ?? [];
  if (!Object.hasOwn(BOXES, whole)) return undefined;
  const [name, usual] = BOXES[whole] ?? [whole];
  const takes = usual?.replace(/\bu\b/, scenario.fields[0]?.symbol ?? "u");
  const letter = Number(axis) ? symbols(scenario).y : "x";
  if (whole.startsWith("boundary") && part) {
    const side = axis ? (scenario.sides[2 * Number(axis) + Number(part === "high")] ?? part) : part;
    return { name: sideBoxName(whole, side, scenario), takes };
  }
  if (axis && whole === "domain") return { name: `Range of ${letter}`, takes };
  if (axis && (whole === "velocity" || whole === "flux")) return { name: `${name} along ${letter}`, takes };
  return { name: part ? `${name} (${part})` : name, takes };
}

/** The box of a key, such as `fields.c.source`. In a system, a field's own box is named with its field. */
export function boxOf(key: string, scenario: Description): Box | undefined {
  const [, field, own = key] = key.match(/^fields\.([^.]*)\.(.*)$/) ?? [];
  const box = ownBox(/^(name|fields\.[^.]*|field-name.*)$/.test(key) ? "field-name" : own, scenario);
  const isOwn = /^(initial|velocity|flux|component|source|diffusion|exact|boundary|limiter)/.test(own);
  const owner = field ?? (isOwn && scenario.fields.length > 1 ? scenario.fields[0]?.symbol : undefined);
  return box && owner ? { ...box, name: `${box.name} of ${owner}` } : box;
}

/** The unknown name that a refusal is about. */
export const unknownNameIn = ({ message }: Problem) =>
  message.match(/unknown name `(\p{L}[\p{L}\d_]*)`/u)?.[1];

/** Calls the keys that a message quotes by their boxes' names. */
export function withBoxNames(message: string, scenario: Description): string {
  return message.replace(/(unknown name |did you mean )?`([^`]*)`/g, (quoted, ofFormula, key) => {
    const box = !ofFormula && key !== "name" && boxOf(key, scenario);
    return box ? `“${box.name}”` : quoted;
  });
}

/** A refusal of what was typed in `entry`. It names the box at fault, and says what that takes. */
export function inPageWords(problem: Problem, entry: string, scenario: Description): string {
  const key = problem.key?.replace(/^rival\d?\./, "");
  const [, racer = "", rest = problem.message] = problem.message.match(/^(Racer \d: )(.*)$/s) ?? [];
  const [, column = "", said] =
    (key && rest.startsWith(key) && rest.slice(key.length).match(/^(, column \d+)?: (.*)$/s)) || [];
  const [faulty, typed] = [key, entry.replace(/^view\.rival\d?\./, "")].map((it) =>
    boxOf(it ?? "", scenario),
  );
  if (!faulty || !said) return withBoxNames(problem.message, scenario);

  const unknown = unknownNameIn(problem);
  const role = unknown && roleOf(unknown, scenario);
  const cause = said
    .replace(/, and other names go under `parameters`$/, "")
    .replace(/^needs one \[low, high\].*/s, "this is not a range")
    .replace(/^unknown name `[^`]*`[^.?]*[.?]/, (usual) =>
      role ? `\`${unknown}\` is ${role}, and cannot be used here.` : usual,
    );
  const isAtFault = faulty.takes === typed?.takes || entry === "view.values";
  const advice = isAtFault && typed?.takes ? ` Type ${typed.takes}.` : "";
  const sentence = withBoxNames(cause, scenario).replace(/[^.?]$/, "$&.");
  return `${racer}${faulty.name}${column}: ${sentence}${advice}`;
}
