import { expect, test } from "./laboratory.ts";

const CHOICES: [selector: string, values: string[]][] = [
  ["[data-key=cells]", ["16", "24", "32", "16, 48", "64", "16", "256"]],
  ["[data-key=degree]", ["0", "1", "2", "3"]],
  ["[data-key=scheme]", ["eldg-st1", "eldg-st2", "rkdg", "sldg", "sldg-qc"]],
  ["[data-key=cfl]", ["auto", "0,1", "0.05"]],
  ["[data-key=follow][type=range]", ["0", "0.5", "1"]],
  ["[data-key=initial]", ["exp(-4(x-1)^2 - 4y^2)", "sin(x) cos(y)"]],
  ["[data-key='parameters.T'][type=range]", ["1.5", "3", "6"]],
  ["[data-view=colours]", ["auto", "viridis", "diverging"]],
  ["[data-view=speed]", ["1", "4", "max"]],
  ["#progress", ["0", "0.02", "0.05"]],
  ["[data-view=fit]", ["", "0,1"]],
  ["[data-key=definitions]", ["", "r = hypot(x, y)"]],
  ["[data-key=title]", ["", "A title"]],
  ...[
    "#back",
    "#undo",
    "#redo",
    "#brush",
    "[data-show=error]",
    "[data-show=solution]",
    "[data-show=truth]",
  ].map((selector): [string, string[]] => [selector, []]),
  ...["streamlines", "arrows", "mesh", "marks"].map((key): [string, string[]] => [`[data-view=${key}]`, []]),
  ...["[data-view=log]", "[data-view=contours]", "[data-view=plots]", "#play", "#step", "#reset"].map(
    (selector): [string, string[]] => [selector, []],
  ),
  ...["explore", "inside", "race"].map((mode): [string, string[]] => [`[data-mode=${mode}]`, []]),
];

/** Sets a control as a user would, or clicks it if there is no value. Runs in the page. */
function operate([selector, value]: readonly [string, string | undefined]): void {
  const control = document.querySelector(selector) as HTMLInputElement;
  if (value === undefined) {
    control.click();
    return;
  }
  control.value = value;
  for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
}

test("300 random changes bring no error, no steady growth in memory, and a right export", async ({
  lab,
  page,
}) => {
  test.setTimeout(240_000);
  let seed = 20_260_101;
  const pick = <Item>(items: Item[]) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return items[seed % items.length];
  };
  // A worker's script cannot be reached from outside, but the memory that it instantiates can be noted.
  await page.route(/\/threads-[^/]*\.js$/, async (route) => {
    const response = await route.fetch();
    const noting =
      "WebAssembly.Memory = class extends WebAssembly.Memory { constructor(o) { super(o); self.memory = this } };";
    await route.fulfill({ response, body: noting + (await response.text()) });
  });
  const devtools = await page.context().newCDPSession(page);
  async function memory() {
    await page.evaluate(operate, ["[data-show=solution]", undefined] as const);
    await lab.settled();
    await expect.poll(() => page.workers().length, "jobs end").toBe(workers);
    await devtools.send("HeapProfiler.collectGarbage");
    // The stepper and the viewer. Any later worker is on a job, and ends with it.
    const solvers = page.workers().filter((worker) => worker.url().includes("threads-"));
    const sizes = await Promise.all(
      solvers.slice(0, 2).map((one) => one.evaluate("self.memory.buffer.byteLength")),
    );
    const { usedSize, backingStorageSize } = await devtools.send("Runtime.getHeapUsage");
    return {
      wasm: Number(sizes[0]) + Number(sizes[1]),
      heap: usedSize,
      states: backingStorageSize,
      nodes: (await devtools.send("Memory.getDOMCounters")).nodes,
    };
  }

  // Wasm memory never shrinks, so it is first taken to the most that these settings can need.
  await lab.openPaused("preset=swirl&cells=256&degree=3&cfl=0.05&view=race");
  for (const scheme of ["sldg-qc", "eldg-st2", "eldg-st1"]) {
    await lab.set("scheme", scheme);
    await lab.press("Step");
  }
  await lab.set("cells", "16");
  const workers = page.workers().length;
  await lab.press("Play");
  const readings = [];
  let largeMeshes = 0;
  for (let change = 1; change <= 300; change++) {
    const [selector = "", values = []] = pick(CHOICES) ?? [];
    const value = pick(values);
    await page.evaluate(operate, [selector, value] as const);
    if (value === "256") {
      largeMeshes += 1;
      await lab.settled();
      await page.evaluate(operate, [selector, "16"] as const);
    }
    // Undo can bring a large mesh back, which would only make this slow.
    if (selector === "#undo" || selector === "#redo") {
      await lab.settled();
      if ((await lab.control("cells").inputValue()) === "256")
        await page.evaluate(operate, ["[data-key=cells]", "16"] as const);
    }
    if (change % 20 === 0) await lab.drag(await lab.spot(0.3, 0.4), await lab.spot(0.35, 0.5));
    if (change % 3 === 0) await lab.settled();
    expect(await page.locator("#problem").textContent(), `change ${change}`).toBe("");
    if (change % 100 === 0) readings.push(await memory());
  }
  expect(largeMeshes).toBeGreaterThan(1);
  const [first, , last] = readings;
  if (!first || !last) throw new Error("memory was not read");
  expect(last.wasm).toBeLessThan(1.25 * first.wasm);
  expect(last.heap).toBeLessThan(first.heap + 2e6);
  expect(last.nodes).toBeLessThan(first.nodes + 200);
  for (const { states } of readings)
    expect(states, "the timeline, its backlog and undo").toBeLessThan(200 * 2 ** 20);

  await lab.press("Explore");
  await lab.set("view.speed", "max");
  await lab.press("Reset");
  if (await page.getByRole("button", { name: "Play", exact: true }).count()) await lab.press("Play");
  await lab.finished();
  const exported = await lab.saveCsv("Field (CSV)");
  await lab.press("Share");
  await lab.run(
    new URL(await page.locator("#link").inputValue()).hash.slice(1).replace("&view.paused=true", ""),
  );
  expect(exported).toEqual(await lab.saveCsv("Field (CSV)"));
});
