/** Workers that die, and workers that never start. */

import { cp, readdir, readFile, writeFile } from "node:fs/promises";
import { ISOLATION, withStaticHost } from "../../scripts/static-host.js";
import { expect, type Laboratory, test } from "./laboratory.ts";

const LONG_RUN = "preset=advection&cfl=1&end_time=10000";

async function expectRecovery(lab: Laboratory, notice: RegExp): Promise<void> {
  await expect(lab.alert).toContainText(notice);
  await expect(lab.output("threads")).toHaveText("1");
  const steps = await lab.figure("steps");
  await expect.poll(() => lab.figure("steps")).toBeGreaterThan(steps);
}

const solvers = ({ page }: Laboratory) =>
  page.workers().filter((worker) => !worker.url().includes("workerHelpers"));

for (const [how, death, which] of [
  ["throws", "setTimeout(() => { throw new Error('out of luck') })", 0],
  ["ends without a word", "setTimeout(() => close())", 1],
] as const) {
  test(`after a worker ${how}, the run goes on from where it was, on one thread`, async ({ lab, noise }) => {
    await lab.open(LONG_RUN);
    await lab.set("initial", "3 + cos(x)");
    // The estimate has a worker of its own.
    await lab.press("Stop");
    await lab.scrub(0.5);
    await lab.set("view.speed", "0.25");
    await lab.press("Play");
    await expect.poll(() => solvers(lab).length).toBe(2);
    await solvers(lab)[which]?.evaluate(death);
    await expectRecovery(lab, /restarted.* where it was/);
    expect(await lab.figure("time")).toBeGreaterThan(5000);
    await expect(lab.output("max")).toHaveText("4.00e+0");
    await expect
      .poll(() => solvers(lab).map((worker) => worker.url().includes("plain-")))
      .toEqual([true, true]);
    expect(noise.splice(0).filter((line) => !line.includes("out of luck"))).toEqual([]);
  });
}

/** Overwrites each function of more than `size` bytes with `unreachable` instructions, whose code is 0. */
function withTraps(wasm: Buffer, size: number): Buffer {
  const CODE_SECTION = 10;
  let at = 8;
  const readLeb128 = (): number => {
    const byte = wasm.readUInt8(at++);
    return byte < 128 ? byte : byte - 128 + 128 * readLeb128();
  };
  while (wasm[at++] !== CODE_SECTION) at = readLeb128() + at;
  readLeb128();
  for (let functions = readLeb128(); functions > 0; functions--) {
    const length = readLeb128();
    if (length > size) wasm.fill(0, at, at + length - 1);
    at += length;
  }
  return wasm;
}

test("a trap in a thread of the pool does not hang the run", async ({ lab, page, noise }, info) => {
  test.skip(await page.evaluate(() => navigator.hardwareConcurrency < 2), "one core has no pool");
  const site = info.outputPath("site");
  await cp("dist", site, { recursive: true });
  // The pool's workers are given a solver in which every large function, and so every kernel, is a trap.
  await writeFile(
    `${site}/assets/sabotaged.wasm`,
    withTraps(await readFile("www/pkg/threads/eldg_bg.wasm"), 8000),
  );
  const script = `${site}/assets/${(await readdir(`${site}/assets`)).find((name) => name.startsWith("workerHelpers"))}`;
  const swap = `{
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = async (_, imports) =>
      (await instantiate(await (await fetch("sabotaged.wasm")).arrayBuffer(), imports)).instance;
  }`;
  await writeFile(script, swap + (await readFile(script, "utf8")));

  await withStaticHost(site, { headers: ISOLATION }, async ({ address }: { address: string }) => {
    // The pool is first used by a step of a problem this small, and by the initial data of a large one.
    await lab.open(LONG_RUN, address);
    await expectRecovery(lab, /a thread crashed.*unreachable.*on one thread/);
  });
  noise.splice(0);
});

test("the page starts the pool's threads, because in Firefox a worker may hang doing so", async ({
  lab,
  page,
}) => {
  test.skip(await page.evaluate(() => navigator.hardwareConcurrency < 2), "one core has no pool");
  await page.route(/threads-[^/]*\.js$/, async (route) => {
    const file = await readFile(`dist/assets/${route.request().url().split("/").at(-1)}`, "utf8");
    await route.fulfill({
      body: `delete self.Worker;${file}`,
      contentType: "text/javascript",
      headers: ISOLATION,
    });
  });
  await lab.run("preset=advection");
  expect(await lab.figure("threads")).toBeGreaterThan(1);
});

test("a browser that grants only 512 MB of shared memory still has threads", async ({ lab, page }) => {
  test.skip(await page.evaluate(() => navigator.hardwareConcurrency < 2), "one core has no pool");
  const stingy = `WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
    construct(Memory, [limits]) {
      if (limits.maximum > 512 * 16) throw new RangeError("Out of memory");
      return new Memory(limits);
    },
  });`;
  await page.route(/threads-[^/]*\.js$/, async (route) => {
    const file = await readFile(`dist/assets/${route.request().url().split("/").at(-1)}`, "utf8");
    await route.fulfill({ body: stingy + file, contentType: "text/javascript", headers: ISOLATION });
  });
  await lab.run("preset=swirl&cells=32");
  expect(await lab.figure("threads")).toBeGreaterThan(1);
});

test("a study whose worker does not load says so, and does not blame its box", async ({
  lab,
  page,
  noise,
}) => {
  await lab.openPaused("preset=advection");
  await page.route(/(threads|plain)-[^/]*\.js$/, (route) => route.abort());
  await lab.press("Studies");
  await expect(page.locator("main").getByRole("alert")).toContainText("did not load");
  await expect(lab.control("view.values")).not.toHaveAttribute("aria-invalid");
  await page.unrouteAll();
  await lab.press("Run the study");
  expect((await lab.study()).rows).toHaveLength(4);
  await expect(lab.alert).toBeHidden();
  noise.splice(0);
});
