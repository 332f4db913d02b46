/**
 * Cuts the solver down to what a link's first picture needs, so that the page can show one before the whole has come.
 *
 * Presets are packed into as few files as the size allows, and one more for each model shows the start of any link.
 * `state/session.ts` moves on to the whole solver as soon as it has arrived, or at once if a missing function is called.
 */

import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";
import { cut, mapBodies, restOf } from "../src/solver/wasm-bodies.ts";
import { type Calls, PACKAGE, profile } from "./call-profile.ts";

const CACHE = "target/opening-builds.json";
const MODULE = "virtual:opening-builds";
/** With the page's own files, this keeps a first picture under 500 kB gzipped. */
const MOST_GZIPPED_BYTES = 425_000;
/** A function that some start was seen to call is worth this many of its size that none was. */
const SEEN_WORTH = 10;

/** The functions to keep. With a `model`, they show the start of any link to it, or to one of its presets. */
interface Group {
  model?: string;
  presets: string[];
  kept: number[];
}

const fits = (wasm: Uint8Array, kept: number[]) =>
  gzipSync(cut(wasm, new Set(kept))).length <= MOST_GZIPPED_BYTES;

function packPresets(wasm: Uint8Array, calls: Calls[]): Group[] {
  const groups: Group[] = [];
  // A preset whose steps do not fit stands at its start until the whole solver has come, like any other link.
  for (const { preset, toMove } of calls.filter(({ toMove }) => fits(wasm, toMove))) {
    const group = groups.find(({ kept }) => fits(wasm, [...kept, ...toMove])) ?? { presets: [], kept: [] };
    if (!groups.includes(group)) groups.push(group);
    group.presets.push(preset);
    group.kept = [...new Set([...group.kept, ...toMove])];
  }
  return groups;
}

/** The functions that a start may need, from the most use for their size to the least. */
function byPromise(wasm: Uint8Array, calls: Calls[]): number[] {
  const [shows, moves] = [
    new Set(calls.flatMap(({ toShow }) => toShow)),
    new Set(calls.flatMap(({ toMove }) => toMove)),
  ];
  const costs: [index: number, cost: number][] = [];
  mapBodies(wasm, (body, index) => {
    if (shows.has(index)) costs.push([index, body.length / SEEN_WORTH]);
    else if (!moves.has(index)) costs.push([index, body.length]);
    return body;
  });
  return costs.sort((one, other) => one[1] - other[1]).map(([index]) => index);
}

/** No profile foresees every link, so whatever room is left goes to other functions. */
function packModels(wasm: Uint8Array, calls: Calls[]): Group[] {
  const spare = byPromise(wasm, calls);
  return [...new Set(calls.map(({ model }) => model))].map((model) => {
    const own = calls.filter((each) => each.model === model);
    const withSpare = (count: number) => [
      ...new Set([...own.flatMap(({ toShow }) => toShow), ...spare.slice(0, count)]),
    ];
    let count = 0;
    for (let step = spare.length >> 1; step >= 8; step >>= 1)
      if (fits(wasm, withSpare(count + step))) count += step;
    return { model, presets: own.map(({ preset }) => preset), kept: withSpare(count) };
  });
}

/** This takes seconds, so it is done once for each wasm file. */
async function cachedGroups(wasm: Uint8Array): Promise<Group[]> {
  const names = ["src/worker/stepper", "src/worker/viewer", "build/call-profile", "build/opening-builds"];
  const sources = await Promise.all(names.map((name) => readFile(`www/${name}.ts`)));
  const key = createHash("sha256")
    .update(Buffer.concat([wasm, ...sources]))
    .digest("hex");
  const cached = await readFile(CACHE, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (cached?.key === key) return cached.groups;
  const calls = await profile(wasm);
  const groups = [...packPresets(wasm, calls), ...packModels(wasm, calls)];
  await mkdir("target", { recursive: true });
  await writeFile(CACHE, JSON.stringify({ key, groups }));
  return groups;
}

/** Provides a module that lists each cut-down file's address, its presets and its rest. Unless `wanted`, the list is empty. */
export const openingBuilds = (wanted: boolean): Plugin => ({
  name: "opening-builds",
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : null),
  async load(id) {
    if (id !== `\0${MODULE}`) return null;
    const wasm = await readFile(`${PACKAGE}/eldg_bg.wasm`);
    const address = (name: string, source: Uint8Array) =>
      `import.meta.ROLLUP_FILE_URL_${this.emitFile({ type: "asset", name, source })}`;
    const entries = (wanted ? await cachedGroups(wasm) : []).map(({ kept, ...uses }) => {
      const url = address("opening.wasm", cut(wasm, new Set(kept)));
      const rest = address("rest.wasm", restOf(wasm, new Set(kept)));
      return `{ ...${JSON.stringify(uses)}, url: ${url}, rest: ${rest} }`;
    });
    return `export default [${entries}];`;
  },
});
