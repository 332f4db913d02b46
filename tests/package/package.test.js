// Installs the tarball of `make package` in an empty folder, and uses it as a stranger would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { withServedBrowser } from "../../scripts/served-browser.js";

/** The recorded error of P3 on 64² at CFL 3. */
const SWIRL_ERROR = 1.87e-4;
const folder = mkdtempSync(join(tmpdir(), "eldg-package-"));
const run = (command, ...parts) => execFileSync(command, parts, { cwd: folder, encoding: "utf8" });
let eldg;

function assertSwirlError(linf) {
  assert.ok(Math.abs(linf / SWIRL_ERROR - 1) < 0.03, `the error is ${linf}`);
}

before(async () => {
  const tarball = readdirSync("target/npm").find((name) => name.endsWith(".tgz"));
  run("npm", "install", "--offline", "--no-audit", "--prefix", ".", resolve("target/npm", tarball));
  writeFileSync(join(folder, "entry.mjs"), 'export * from "eldg";');
  eldg = await import(pathToFileURL(join(folder, "entry.mjs")));
});

after(() => rmSync(folder, { recursive: true }));

test("the manual's example passes the type checker and runs swirl in Node", () => {
  const [, example] = readFileSync("docs/embedding.md", "utf8").match(/```js\n(.*?)```/s);
  writeFileSync(join(folder, "example.mts"), `${example}\n// @ts-expect-error\nsimulation.paint();`);
  run(resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--noEmit", "example.mts");
  writeFileSync(join(folder, "example.mjs"), example);
  assertSwirlError(Number(run("node", "example.mjs")));
});

test("the example page draws swirl in Chromium and shows its error", () =>
  withServedBrowser(folder, {}, async (browser, origin) => {
    const page = await browser.newPage();
    await page.goto(`${origin}/node_modules/eldg/example.html`);
    assertSwirlError(Number(await page.locator("output:not(:empty)").textContent()));
    const [bell, corner] = await page.evaluate(() => {
      const context = document.querySelector("canvas").getContext("2d");
      return [260, 5].map((x) => context.getImageData(x, 200, 1, 1).data[1]);
    });
    assert.ok(bell > corner + 150, `the bell's green is ${bell} and the edge's ${corner}`);
  }));

test("wasm-pack builds the crate into a package that solves", async () => {
  const built = join(folder, "by-wasm-pack");
  const flags = ["--target", "web", "--mode", "no-install", "--out-dir", built];
  execFileSync("scripts/with-wasm.sh", ["wasm-pack", "--quiet", "build", ...flags]);
  const bindings = await import(pathToFileURL(join(built, "eldg.js")));
  await bindings.default({ module_or_path: readFileSync(join(built, "eldg_bg.wasm")) });
  const simulation = new bindings.Simulation("#preset=swirl&degree=3&cells=64&cfl=3");
  simulation.stepTo(simulation.endTime);
  assertSwirlError(simulation.diagnostics().errors.linf);
});

test("only the documented names are exported", () => {
  assert.deepEqual(Object.keys(eldg), ["Simulation", "addMesh", "initialize"]);
});

test("samples follow the solution", async () => {
  const simulation = await eldg.Simulation.create("advection");
  simulation.run();
  const { x, y, values } = simulation.sample(50);
  assert.deepEqual([x.length, y.length, simulation.time], [50, 0, Math.PI]);
  assert.ok(values.every((value, index) => Math.abs(value - Math.sin(x[index] - Math.PI)) < 1e-3));
  assert.deepEqual(simulation.trueErrors(), simulation.diagnostics().errors);
});

test("the estimate is near the true error, or null with a warning", async () => {
  const simulation = await eldg.Simulation.create("compression");
  simulation.run();
  assert.ok(Math.abs(simulation.estimatedError() / simulation.trueErrors().l2 - 1) < 0.5);
  assert.deepEqual(simulation.warnings, []);

  const doubtful = await eldg.Simulation.create("preset=advection&scheme=rkdg&cfl=0.3&end_time=1");
  doubtful.run();
  assert.equal(doubtful.estimatedError(), null);
  assert.match(doubtful.warnings.at(-1), /not confirmed/);
});

test("a scenario names a mesh that was added", async () => {
  const scenario = { mesh: "channel", diffusion: 1, initial: "x", end_time: 0 };
  await assert.rejects(eldg.Simulation.create(scenario), { kind: "input", key: "mesh" });
  await eldg.addMesh("channel", readFileSync("tests/input/samples/meshes/channel-2.2-binary.msh"));
  const { x, values } = (await eldg.Simulation.create(scenario)).sample(4, 1);
  assert.ok(Number.isNaN(values[1]) && Math.abs(values[3] - x[3]) < 1e-12, `${values}`);
});

test("the types name every diagnostic", async () => {
  const types = readFileSync(join(folder, "node_modules/eldg/generated.d.ts"), "utf8");
  const declared = types.match(/type Diagnostics = \{(.*?)\};/s)[1].match(/^\w+(?=:)/gm);
  const diagnostics = (await eldg.Simulation.create("advection")).diagnostics();
  assert.deepEqual(Object.keys(diagnostics).sort(), declared.sort());
});

test("a saved run goes on as if never stopped", async () => {
  const whole = await eldg.Simulation.create({ preset: "landau-strong", cells: 16, end_time: 2 });
  whole.step();
  const resumed = await eldg.Simulation.load(whole.save());
  whole.run();
  resumed.run();
  assert.deepEqual(resumed.sample(16), whole.sample(16));
});

test("bad input and misuse throw an Error that names the cause", async () => {
  const { Simulation } = eldg;
  await assert.rejects(Simulation.create({ preset: "swirl", initial: "sin(x" }), {
    kind: "input",
    key: "initial",
  });
  await assert.rejects(Simulation.create("swril"), { name: "Error", message: /swirl/ });
  await assert.rejects(Simulation.load(new Uint8Array(9)), { kind: "input" });
  assert.throws(() => new Simulation("swirl"), /Simulation\.create/);

  const simulation = await Simulation.create({ preset: "rotation", scheme: "rkdg", cells: 20, cfl: 1 });
  assert.throws(() => simulation.run(), { kind: "unstable" });
  assert.throws(() => simulation.sample(-1), { kind: "input" });
  assert.throws(() => simulation.image(8, 8), /sample\(\)/);
  simulation.free();
  assert.throws(() => simulation.step(), /freed/);
});

test("a table comes from an array or from a file's bytes, and a probe reads it", async () => {
  const simulation = await eldg.Simulation.create({
    domain: [
      [0, 1],
      [0, 1],
    ],
    boundary: "wall",
    velocity: ["0", "0"],
    data: {
      ramp: { values: [0, 1, 10, 11], shape: [2, 2] },
      g: { file: "gauge.csv", bytes: new TextEncoder().encode("t;h\n0;0\n1;0,5") },
    },
    initial: "ramp(x, y) + g(x)",
    probes: { p: [0.2, 0.7] },
  });
  assert.ok(Math.abs(simulation.measurements()["probes.p.u"] - 7.3) < 1e-9);
  assert.deepEqual(simulation.derivedFields, ["vx", "vy"]);
  const short = { preset: "advection", data: { U: { values: [1, 2, 3], shape: [2, 2] } } };
  await assert.rejects(eldg.Simulation.create(short), { kind: "input", key: "data.U" });
});
