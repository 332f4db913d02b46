/** Draws a small picture of each preset into `www/pkg/posters`, by running the solver in Node. */

import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import jpeg from "jpeg-js";
import { PNG } from "pngjs";
import type { Plugin } from "vite";
import { fieldOf, HIGHLIGHTS, thumbnailAt } from "../src/content/presets.ts";
import type { Preset } from "../src/solver/protocol.ts";
import type { Bindings } from "../src/worker/bindings.ts";

const SOLVER = "www/pkg/plain";
const FOLDER = "www/pkg/posters";
/** Holds a hash of what the posters were drawn from, unless some are drafts. */
const STAMP = "www/pkg/posters.sha256";
const SIDE = 320;
/** A curve and a phase space have no proportions of their own. */
const FREE_ASPECT = 4 / 3;
const CELLS = 40;
const DRAFT_CELLS = 16;
const JPEG_QUALITY = 75;
const OUTSIDE = 150;

/** Node lacks this class, in which the solver hands over its pixels. */
class ImageData {
  constructor(readonly data: Uint8ClampedArray) {}
}

/** The preset on a coarse mesh, part of the way through its run: a curve as a PNG, and a field as a JPEG. */
function draw(solver: Bindings, preset: Preset, cells: number): [name: string, file: Buffer] {
  const [x, y] = solver.describe(preset.name, []).domain;
  const aspect = x && y && preset.model !== "vlasov-poisson" ? (x[1] - x[0]) / (y[1] - y[0]) : FREE_ASPECT;
  const [width = SIDE, height = SIDE] = [aspect, 1 / aspect].map((ratio) =>
    Math.round(SIDE * Math.sqrt(ratio)),
  );
  // The pictures that are shown large are of the preset's own mesh, and so are a gas's, whose waves lie close together.
  const isFine = cells === CELLS && (HIGHLIGHTS.includes(preset.name) || preset.model === "gas");
  const simulation = solver.Simulation.open(preset.name, isFine ? [] : [["cells", String(cells)]]);
  simulation.stepTo(thumbnailAt(preset) * simulation.endTime);
  const image = {
    width,
    height,
    data: Buffer.from(simulation.image(width, height, fieldOf(preset)).data),
  };
  simulation.free();
  // A JPEG cannot be clear, as the picture is outside a shape.
  for (let pixel = 0; preset.dimensions === 2 && pixel < image.data.length; pixel += 4)
    if (image.data[pixel + 3] === 0) image.data.fill(OUTSIDE, pixel, pixel + 4);
  return preset.dimensions === 1
    ? [`${preset.name}.png`, PNG.sync.write(Object.assign(new PNG(), image), { deflateStrategy: 0 })]
    : [`${preset.name}.jpg`, jpeg.encode(image, JPEG_QUALITY).data];
}

async function drawMissing(wasm: Buffer, cells: number): Promise<void> {
  Object.assign(globalThis, { ImageData });
  const solver: Bindings = await import(pathToFileURL(`${SOLVER}/eldg.js`).href);
  await solver.default({ module_or_path: wasm });
  await mkdir(FOLDER, { recursive: true });
  const drawn = (await readdir(FOLDER)).map((name) => name.split(".")[0]);
  for (const preset of solver.presets().filter(({ name }) => !drawn.includes(name))) {
    await rm(STAMP, { force: true });
    const [name, file] = draw(solver, preset, cells);
    await writeFile(`${FOLDER}/${name}`, file);
  }
}

/** Drawing takes half a minute, so a draft keeps any earlier posters, and draws the rest on a coarser mesh. */
export const posters = (isDraft: boolean): Plugin => ({
  name: "posters",
  async buildStart() {
    const wasm = await readFile(`${SOLVER}/eldg_bg.wasm`);
    if (isDraft) return drawMissing(wasm, DRAFT_CELLS);
    const hash = createHash("sha256").update(wasm);
    for (const source of ["build/posters", "src/content/presets"])
      hash.update(await readFile(`www/${source}.ts`));
    const stamp = hash.digest("hex");
    if (stamp !== (await readFile(STAMP, "utf8").catch(() => "")))
      await rm(FOLDER, { recursive: true, force: true });
    await drawMissing(wasm, CELLS);
    await writeFile(STAMP, stamp);
  },
});
