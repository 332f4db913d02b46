/** How the page presents each preset. One that is not listed here gets a title from its name, and the plain view. */

import type { Description, Model, Preset } from "../solver/protocol.ts";
import { DEFAULT_VIEW, type View } from "../state/view.ts";

const OPENING_TITLE = "A stirred fluid";

/** What the page opens on, when its address names no problem. */
export const OPENING = {
  /** The preset that looks most like it. */
  poster: "turbulence",
  title: OPENING_TITLE,
  // A force balances the friction, so the eddies neither die away nor get finer than the mesh.
  link: [
    `title=${encodeURIComponent(OPENING_TITLE)}&model=euler&domain=(0,2pi),(0,2pi)&cells=32&cfl=0.7&end_time=15`,
    "initial=(sin(4x+y+1)+sin(2x-3y+2)+cos(3x+4y-1)+cos(x+2y+5)+sin(x-4y))/2&diffusion=nu&source=F*cos(3y)-0.05*omega",
    "parameters.F=0.3&parameters.F.min=0&parameters.F.max=0.6",
    "parameters.nu=0.01&parameters.nu.min=0.004&parameters.nu.max=0.04",
  ].join("&"),
  sliders: { F: "strength of the stirring", nu: "viscosity" } as Record<string, string>,
  view: { keep_running: "true", tracers: "true" },
} as const;

/** The gallery's groups, in the order of a course. */
export const SUBJECTS = {
  line: "Waves on a line",
  plane: "Shapes carried by a given flow",
  shocks: "Shocks and conservation laws",
  fluids: "Sound, water and gas",
  mixing: "Inflow, diffusion and reaction",
  systems: "Several fields that act on each other",
  shapes: "Any shape, on triangles",
  vortices: "Vortices and shear layers",
  plasma: "Plasma waves in phase space",
};
type Subject = keyof typeof SUBJECTS;

interface Presentation {
  title?: string;
  subject?: Subject;
  /** The view that shows its point. */
  view?: Partial<View>;
  /** How far through its run its thumbnail is taken. */
  thumbnailAt?: number;
  /** The preset that it differs little from. In the gallery it is listed on that one's card. */
  variantOf?: string;
  /** What each parameter means. */
  sliders?: Record<string, string>;
}

const RIPPLE = { epsilon: "size of the first ripple", k: "its wave number" };
const SPIN = { omega: "angular speed" };
const DIFFUSION = { nu: "diffusion" };
const VISCOSITY = { nu: "viscosity" };
const PLOTS = { plots: "true" } as const;
const LINES = { streamlines: "true" } as const;
const DIAGRAM = { diagram: "true" } as const;
const SMALL_WAVE = { ...PLOTS, ripple: "true" } as const;

const PRESENTATIONS: Record<string, Presentation> = {
  advection: { sliders: { c: "speed" } },
  "advection-perturbed": {
    title: "Advection, perturbed",
    variantOf: "advection",
    view: { mode: "inside" },
    sliders: { epsilon: "how far the mesh strays from the flow" },
  },
  compression: { sliders: { a: "strength of the flow" } },
  "square-wave": { sliders: { c: "speed", width: "distance between the jumps" } },
  rotation: { variantOf: "slotted-disk", view: LINES, sliders: SPIN },
  "slotted-disk": { sliders: { ...SPIN, slot: "width of the slot" } },
  swirl: {
    view: LINES,
    sliders: { T: "time to wind and unwind; 5 makes a spiral", r0: "radius of the bell" },
  },
  "landau-weak": { title: "Weak Landau damping", view: SMALL_WAVE, sliders: RIPPLE },
  "landau-strong": { title: "Strong Landau damping", view: PLOTS, sliders: RIPPLE },
  "landau-filaments": {
    title: "Fine filaments",
    variantOf: "landau-strong",
    thumbnailAt: 0.3,
    sliders: RIPPLE,
  },
  "landau-reversal": { variantOf: "landau-weak", view: SMALL_WAVE, sliders: RIPPLE },
  "two-stream": {
    title: "Two-stream instability",
    thumbnailAt: 0.7,
    view: PLOTS,
    sliders: { ...RIPPLE, v0: "speed of the beams" },
  },
  "bump-on-tail": {
    view: SMALL_WAVE,
    sliders: { ...RIPPLE, beam: "fraction of the electrons in the beam", v0: "speed of the beam" },
  },
  "plasma-echo": {
    view: SMALL_WAVE,
    sliders: { epsilon: "size of the two ripples", tau: "time of the echo" },
  },
  "guiding-stationary": {
    title: "Stationary vortices",
    variantOf: "taylor-green",
    view: LINES,
    sliders: { a: "strength of the vortices" },
  },
  "kelvin-helmholtz": { title: "Kelvin–Helmholtz", sliders: RIPPLE },
  "shear-layer": { sliders: { epsilon: RIPPLE.epsilon, rho: "thickness of the layers" } },
  signal: { subject: "mixing", sliders: { omega: "frequency of the wave" } },
  chimney: {
    subject: "mixing",
    thumbnailAt: 0.7,
    sliders: { ...DIFFUSION, gusts: "strength of the gusts", height: "height of the chimney" },
  },
  "smith-hutton": {
    title: "Smith–Hutton",
    subject: "mixing",
    thumbnailAt: 0.8,
    view: LINES,
    sliders: DIFFUSION,
  },
  "double-gyre": {
    subject: "mixing",
    thumbnailAt: 0.8,
    view: LINES,
    sliders: { ...DIFFUSION, epsilon: "how far the gyres sway" },
  },
  "reacting-front": {
    subject: "mixing",
    view: LINES,
    sliders: { ...DIFFUSION, stirring: "speed of the eddies", rate: "rate of burning" },
  },
  "oxygen-sag": {
    title: "A river's oxygen sag",
    subject: "systems",
    thumbnailAt: 1,
    sliders: {
      decay: "rate at which the waste uses oxygen",
      aeration: "rate at which the air restores it",
      load: "waste at the outfall",
    },
  },
  exchanger: {
    title: "Counterflow exchanger",
    subject: "systems",
    thumbnailAt: 1,
    sliders: { k: "rate of heat transfer", c: "speed of the cold stream" },
  },
  turing: {
    title: "Turing pattern in a flow",
    subject: "systems",
    thumbnailAt: 1,
    sliders: { stirring: "speed of the shear flow", ratio: "diffusion of b, divided by that of a" },
  },
  spots: {
    title: "Gray–Scott spots",
    subject: "systems",
    thumbnailAt: 1,
    sliders: { feed: "rate at which a is supplied", kill: "further rate at which b is removed" },
  },
  cylinder: {
    title: "Dye round a cylinder",
    subject: "shapes",
    view: LINES,
    thumbnailAt: 0.7,
    sliders: { R: "radius of the cylinder" },
  },
  "disc-mixing": {
    title: "Mixing in a disc",
    subject: "shapes",
    thumbnailAt: 0.8,
    sliders: { sway: "how far the eddies sway; at 0 they are steady" },
  },
  diocotron: {
    title: "Diocotron instability",
    subject: "shapes",
    thumbnailAt: 0.6,
    sliders: { epsilon: RIPPLE.epsilon },
  },
  "dyed-shear": {
    title: "Dye in a shear layer",
    subject: "systems",
    view: { field: "dye" },
    sliders: { epsilon: RIPPLE.epsilon, width: "width of the layer" },
  },
  bubble: {
    title: "Rising bubble",
    subject: "systems",
    view: { field: "b" },
    sliders: { nu: "viscosity and diffusion", radius: "radius of the bubble" },
  },
  convection: {
    title: "Rayleigh–Bénard convection",
    subject: "systems",
    view: { field: "T" },
    sliders: { Ra: "Rayleigh number", Pr: "Prandtl number" },
  },
  "breaking-wave": {
    sliders: { mean: "mean level, which is the shock's speed", amplitude: "height of the wave" },
  },
  "traffic-light": {
    title: "Traffic at a light",
    thumbnailAt: 0.5,
    sliders: { arriving: "density of the cars behind", queue: "length of the queue" },
  },
  "buckley-leverett": {
    title: "Buckley–Leverett",
    thumbnailAt: 0.7,
    sliders: { ratio: "water's viscosity, divided by oil's" },
  },
  "viscous-burgers": { title: "Viscous Burgers", variantOf: "breaking-wave", sliders: VISCOSITY },
  "burgers-2d": {
    title: "Burgers in 2D",
    sliders: { mean: "mean level", ripple: "size of a second, crossing wave" },
  },
  "rotating-wave": { sliders: { height: "height of the disk" } },
  sound: {
    title: "Sound between walls",
    subject: "fluids",
    view: DIAGRAM,
    thumbnailAt: 0.13,
    sliders: { c: "speed of sound" },
  },
  sod: {
    title: "Sod's shock tube",
    sliders: { density: "on the right", pressure: "on the right", speed: "of the gas on the left" },
  },
  "shu-osher": { title: "Shu and Osher's shock", sliders: RIPPLE },
  "dam-break": { sliders: { depth: "of the water downstream" } },
  beach: {
    title: "A wave on a beach",
    thumbnailAt: 0.1,
    sliders: { a: "height of the wave", slope: "of the beach" },
  },
  quadrants: { title: "A 2D Riemann problem", sliders: { corner: "where the four states meet" } },
  "taylor-green": { title: "Taylor–Green vortices", view: { ...LINES, ...PLOTS }, sliders: VISCOSITY },
  "vortex-wall": {
    title: "Vortex pair at a wall",
    thumbnailAt: 0.5,
    sliders: { ...VISCOSITY, imbalance: "difference in strength of the vortices" },
  },
  turbulence: {
    title: "Decaying turbulence",
    thumbnailAt: 0.5,
    sliders: { ...VISCOSITY, phase: "picks another start" },
  },
  "vortex-merger": { sliders: { distance: "distance between the centres", radius: "radius of each vortex" } },
};

/** By default a preset's subject, and how far through its run its thumbnail is taken, follow from its model. */
const MODELS: Record<Model, { subject?: Subject; thumbnailAt: number }> = {
  // Linear flows end where they began, and a coarse phase space soon loses its filaments.
  transport: { thumbnailAt: 0.4 },
  "vlasov-poisson": { subject: "plasma", thumbnailAt: 0.5 },
  "guiding-center": { subject: "vortices", thumbnailAt: 0.8 },
  euler: { subject: "vortices", thumbnailAt: 0.8 },
  "conservation-law": { subject: "shocks", thumbnailAt: 1 },
  gas: { subject: "fluids", thumbnailAt: 1 },
  "shallow-water": { subject: "fluids", thumbnailAt: 1 },
};

export const thumbnailAt = ({ name, model }: Preset) =>
  PRESENTATIONS[name]?.thumbnailAt ?? MODELS[model].thumbnailAt;

/** The field that shows a preset's point, unless that is the main one. */
export const fieldOf = ({ name }: Preset) => PRESENTATIONS[name]?.view?.field;

/** The presets that lead the gallery, for their pictures. */
export const HIGHLIGHTS = [
  "dyed-shear",
  "diocotron",
  "double-gyre",
  "bubble",
  "cylinder",
  "turing",
  "two-stream",
  "shear-layer",
];

export const variantOf = ({ name }: Preset) => PRESENTATIONS[name]?.variantOf;

/** The presets under each heading that has any. */
export function bySubject(presets: readonly Preset[]): [heading: string, presets: Preset[]][] {
  const subjectOf = ({ name, model, dimensions }: Preset) =>
    PRESENTATIONS[name]?.subject ?? MODELS[model].subject ?? (dimensions === 1 ? "line" : "plane");
  return Object.entries(SUBJECTS)
    .map(([subject, heading]): [string, Preset[]] => [
      heading,
      presets.filter((one) => subjectOf(one) === subject),
    ])
    .filter(([, members]) => members.length);
}

export function presetTitle(name: string): string {
  return PRESENTATIONS[name]?.title ?? name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
}

/** The preset whose problem this still is. */
export const presetOf = ({ preset }: Description) => (preset?.edited ? null : preset);

export function titleOf(scenario: Description): string {
  const preset = presetOf(scenario);
  return scenario.title || (preset ? presetTitle(preset.name) : "Your own problem");
}

export function meaningOf(scenario: Description, parameter: string): string | undefined {
  const { sliders: meanings = {} } =
    scenario.title === OPENING.title ? OPENING : (PRESENTATIONS[presetOf(scenario)?.name ?? ""] ?? {});
  return Object.hasOwn(meanings, parameter) ? meanings[parameter] : undefined;
}

/** The settings that one problem wants and the next may not. */
export const PLAIN_VIEW = Object.fromEntries(
  (["show", "log", "ripple", "plots", "streamlines", "arrows", "tracers", "field", "diagram"] as const).map(
    (key) => [key, DEFAULT_VIEW[key]],
  ),
) as Partial<View>;

/** What a typed link shows where it names no view. A link that the page wrote has said all that it means. */
export function viewOfBareLink(link: string): Partial<View> {
  if (!link) return OPENING.view;
  const keys = new URLSearchParams(link);
  const field = PRESENTATIONS[keys.get("preset") ?? ""]?.view?.field;
  return field && !keys.has("eldg") ? { field } : {};
}

/** The view to open a preset in. A view that the user chose, such as a race, is kept. */
export function viewFor(name: string, present: View, leaving: Description | undefined): Partial<View> {
  const imposed = PRESENTATIONS[leaving?.preset?.name ?? ""]?.view?.mode;
  const wanted = { ...PLAIN_VIEW, mode: "explore" as const, ...PRESENTATIONS[name]?.view };
  return present.mode === "explore" || present.mode === imposed ? wanted : { ...wanted, mode: present.mode };
}
