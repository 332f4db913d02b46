/** Going back in a run: the timeline, the step back, links to a moment, and undo. */

import { expect, type Laboratory, still, test } from "./laboratory.ts";

/** Steps from the start, and gives the time and the state after each step. */
async function passThrough(lab: Laboratory, steps: number): Promise<{ time: number; state: string }[]> {
  const passed = [];
  for (let step = 0; step < steps; step++) {
    await lab.press("Step");
    passed.push({ time: await lab.figure("time"), state: await lab.state() });
  }
  return passed;
}

test("a scrubbed state is the one that the run passed through, and playing on ends as before @main", async ({
  lab,
}) => {
  await lab.openPaused("preset=two-stream&cells=24&end_time=10&view.speed=max");
  const [, second, third] = await passThrough(lab, 3);
  await lab.press("Play");
  await lab.finished();
  const end = await lab.state();

  await lab.scrub((Number(third?.time) - 0.01) / 10);
  await expect(lab.output("steps")).toHaveText("3");
  expect(await lab.state()).toBe(third?.state);
  await lab.press("Step back");
  expect(await lab.state()).toBe(second?.state);
  await lab.press("Play");
  await lab.finished();
  expect(await lab.state()).toBe(end);
  const times = (await lab.saveCsv("History (CSV)")).numbers("time");
  expect(times, "one row a step, however often it was passed").toHaveLength((await lab.figure("steps")) + 1);
});

test("a run too large to keep stays within its memory, and is still found again exactly", async ({
  lab,
  page,
}) => {
  // Each state is 2 MB, so 33 of the 61 can be kept.
  await lab.openPaused(
    "preset=advection&cells=62500&degree=3&cfl=1&exact=&end_time=60*2*pi/62500&view.speed=max",
  );
  const passed = await passThrough(lab, 3);
  await lab.press("Play");
  await lab.finished();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("HeapProfiler.collectGarbage");
  const { backingStorageSize } = await devtools.send("Runtime.getHeapUsage");
  expect(backingStorageSize).toBeGreaterThan(50 * 2 ** 20);
  expect(backingStorageSize).toBeLessThan(70 * 2 ** 20);

  await lab.scrub(2.5 / 60);
  expect(await lab.state()).toBe(passed[2]?.state);
  await lab.press("Step back");
  expect(await lab.state()).toBe(passed[1]?.state);
});

test("dragging the timeline runs ahead and back, and a race comes along level", async ({ lab, page }) => {
  await lab.openPaused("preset=rotation&cells=16&view=race");
  const bar = await page.locator("#progress").boundingBox();
  const at = (share: number): [number, number] => [
    Number(bar?.x) + share * Number(bar?.width),
    Number(bar?.y) + 10,
  ];
  const score = async () =>
    Promise.all(["left_time", "right_time", "right_steps", "right_linf"].map((name) => lab.figure(name)));
  await lab.drag(at(0.02), at(0.5), 8);
  const halfway = await score();
  expect(halfway[0]).toBeGreaterThan(3);
  expect(halfway[0]).toBeLessThan(3.6);
  expect(halfway[1]).toBe(halfway[0]);
  await lab.drag(at(0.5), at(1.1), 8);
  await expect(page.locator("#play")).toHaveText("Replay");
  await lab.drag(at(0.99), at(0.5), 8);
  expect(await score()).toEqual(halfway);
});

test("the timeline passes through a stroke and a reversal again", async ({ lab }) => {
  await lab.run("preset=landau-strong&cells=16&end_time=2");
  await lab.scrub(0.5);
  await lab.drag(await lab.spot(0.4, 0.4), await lab.spot(0.45, 0.4));
  await lab.press("Step");
  await lab.press("Reverse time");
  await lab.finished();
  const end = await lab.state();
  await lab.scrub(0);
  await expect(lab.output("steps")).toHaveText("0");
  await lab.press("Play");
  await lab.finished();
  expect(await lab.state()).toBe(end);
});

test("a link opens at the moment that it was made at", async ({ lab, page }) => {
  for (const steps of ["", "&cfl=2"]) {
    await lab.run(`preset=swirl&cells=16${steps}`);
    await lab.scrub(0.4);
    for (const _ of ["within a step", "at its end"]) {
      const state = await lab.state();
      await lab.press("Share");
      await page.getByLabel("Open at this moment").check();
      await lab.open(new URL(await page.locator("#link").inputValue()).hash.slice(1));
      await expect(page.locator("#play")).toHaveText("Play");
      expect(await lab.state()).toBe(state);
      await lab.press("Step");
    }
  }
});

test("undo and redo bring back an edit's run as it was, and a whole drag of a slider at once @main", async ({
  lab,
  page,
}) => {
  await lab.run("preset=advection&cfl=2");
  await lab.scrub(0.5);
  const before = await lab.state();
  const slider = await lab.slider("parameters.c").boundingBox();
  const [x, y] = [Number(slider?.x), Number(slider?.y) + 8];
  await lab.drag([x + 140, y], [x + 20, y], 10);
  const dragged = await lab.control("parameters.c").inputValue();
  await lab.set("initial", "cos(x)");
  await lab.set("cells", "none");

  await lab.press("Undo");
  await expect(lab.control("cells")).toHaveValue("40");
  await expect(lab.alert).toBeHidden();
  await lab.press("Undo");
  await expect(lab.control("initial")).toHaveValue("sin(x)");
  await expect(lab.control("parameters.c")).toHaveValue(dragged);
  await page.keyboard.press("ControlOrMeta+z");
  await expect(lab.control("parameters.c")).toHaveValue("1");
  expect(await lab.state()).toBe(before);
  await expect(page.locator("#undo")).toBeDisabled();
  await lab.press("Redo");
  await page.keyboard.press("ControlOrMeta+Shift+z");
  await expect(lab.control("initial")).toHaveValue("cos(x)");
  await expect(page).toHaveURL(/initial=cos/);
});

test("undo takes back one stroke at a time, and a reset that wiped them", async ({ lab }) => {
  await lab.openPaused(still("0"));
  const states = [await lab.state()];
  for (const down of [0.3, 0.6]) {
    await lab.drag(await lab.spot(0.4, down), await lab.spot(0.55, down), 6);
    states.push(await lab.state());
  }
  expect(new Set(states).size).toBe(3);
  await lab.press("Reset");
  for (const state of states.toReversed()) {
    await lab.press("Undo");
    expect(await lab.state()).toBe(state);
  }
  await lab.press("Redo");
  expect(await lab.state()).toBe(states[1]);
});
