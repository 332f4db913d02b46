/**
 * Cuts the solver down to what a preset's first picture needs, so that the page can show one before the whole has come.
 *
 * Each preset is started in a copy of the wasm that notes which functions run. Presets are then packed into as few files
 * as the size allows, and in each file every other function is a bare trap. `state/session.ts` moves on to the whole
 * solver as soon as it has arrived, or at once if a trap is hit.
 */

import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";
import type { Bindings } from "../src/worker/bindings.ts";
import { Stepper } from "../src/worker/stepper.ts";
import { Viewer } from "../src/worker/viewer.ts";
import { encoded, firstInstruction, mapBodies } from "./wasm-bodies.ts";

const PACKAGE = "www/pkg/plain";
const CACHE = "target/opening-builds.json";
const MODULE = "virtual:opening-builds";
/** With the page's own files, this keeps a first picture under 500 kB gzipped. */
const MOST_GZIPPED_BYTES = 425_000;
const STEPS = 3;
/** Function `n` notes its call at this address plus `n`: the far end of Rust's stack, which is never reached. */
const NOTES = 1024;
const TRAP = Uint8Array.of(0x00, 0x00, 0x0b);

const cut = (wasm: Uint8Array, kept: Set<number>) =>
  mapBodies(wasm, (body, index) => (kept.has(index) ? body : TRAP));
const fits = (wasm: Uint8Array, kept: Set<number>) => gzipSync(cut(wasm, kept)).length <= MOST_GZIPPED_BYTES;

/** The functions that each preset calls on its way to a first picture. */
async function profile(wasm: Uint8Array): Promise<Record<string, number[]>> {
  let count = 0;
  const noting = mapBodies(wasm, (body, index) => {
    const [at, note] = [firstInstruction(body), [0x41, ...encoded(NOTES + index), 0x41, 1, 0x3a, 0, 0]];
    count = index + 1;
    return Buffer.concat([body.subarray(0, at), Uint8Array.from(note), body.subarray(at)]);
  });
  // Node has neither, and the pictures are not looked at.
  Object.assign(globalThis, { ImageData: class {}, createImageBitmap: () => undefined });
  const module = await WebAssembly.compile(noting);
  /** A new instance each time, so that what runs only once is noted for every preset. */
  async function instance(name: string) {
    const bindings: Bindings = await import(`${pathToFileURL(`${PACKAGE}/eldg.js`)}?${name}`);
    return { bindings, memory: (await bindings.default({ module_or_path: module })).memory };
  }

  const called: Record<string, number[]> = {};
  const style = {
    subject: "solution",
    colours: "auto",
    log: false,
    contours: true,
    ripple: false,
    marks: true,
  } as const;
  for (const { name } of (await instance("")).bindings.presets()) {
    const { bindings, memory } = await instance(name);
    const [stepper, viewer] = [new Stepper(bindings), new Viewer(bindings)];
    stepper.about();
    const [[scenario], start] = stepper.open(`eldg=1&preset=${name}&title=%20a&done`, [], undefined);
    // A link's values are text, which is read by other functions than a preset's numbers are.
    const typed = scenario.parameters.map(({ name, value }) => `&parameters.${name}=${value * 1.01}`);
    stepper.describe(`preset=${name}&cells=${scenario.cells}&cfl=1${typed.join("")}`, []);
    const request = { run: 0, moving: true, style, trace: false, flow: true, inspect: undefined };
    const noted = () =>
      [...new Uint8Array(memory.buffer, NOTES, count).entries()].flatMap(([index, note]) =>
        note ? [index] : [],
      );
    await viewer.draw(start, { ...request, size: [64, 64] });
    const toShow = noted();
    let moment = start;
    while (moment.index < STEPS && !moment.over)
      moment = stepper.advance({ index: STEPS, time: Infinity }).latest ?? moment;
    await viewer.draw(moment, { ...request, size: [64, 64] });
    // If its steps do not fit too, the preset stands at its start until the whole solver has come.
    called[name] = fits(wasm, new Set(noted())) ? noted() : toShow;
  }
  return called;
}

/** Profiling takes seconds, so it is done once for each wasm file. */
async function cachedProfile(wasm: Uint8Array): Promise<Record<string, number[]>> {
  const sources = await Promise.all(
    ["stepper", "viewer"].map((name) => readFile(`www/src/worker/${name}.ts`)),
  );
  const key = createHash("sha256")
    .update(Buffer.concat([wasm, ...sources]))
    .update(`${profile}${MOST_GZIPPED_BYTES}`)
    .digest("hex");
  const cached = await readFile(CACHE, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (cached?.key === key) return cached.called;
  const called = await profile(wasm);
  await mkdir("target", { recursive: true });
  await writeFile(CACHE, JSON.stringify({ key, called }));
  return called;
}

function pack(wasm: Uint8Array, called: Record<string, number[]>) {
  const groups: { presets: string[]; kept: Set<number> }[] = [];
  for (const [preset, functions] of Object.entries(called)) {
    const hasRoom = ({ kept }: (typeof groups)[number]) =>
      functions.every((index) => kept.has(index)) || fits(wasm, new Set([...kept, ...functions]));
    const group = groups.find(hasRoom) ?? { presets: [], kept: new Set() };
    if (!groups.includes(group)) groups.push(group);
    group.presets.push(preset);
    for (const index of functions) group.kept.add(index);
  }
  return groups.map(({ presets, kept }) => ({ presets, source: cut(wasm, kept) }));
}

/** Provides a module that lists each cut-down file's address with its presets. Unless `wanted`, the list is empty. */
export const openingBuilds = (wanted: boolean): Plugin => ({
  name: "opening-builds",
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : null),
  async load(id) {
    if (id !== `\0${MODULE}`) return null;
    const wasm = await readFile(`${PACKAGE}/eldg_bg.wasm`);
    const entries = (wanted ? pack(wasm, await cachedProfile(wasm)) : []).map(({ presets, source }) => {
      const file = this.emitFile({ type: "asset", name: "opening.wasm", source });
      return `{ presets: ${JSON.stringify(presets)}, url: import.meta.ROLLUP_FILE_URL_${file} }`;
    });
    return `export default [${entries}];`;
  },
});
