/** The flow, the mesh and the error on the picture, and plots that can be read. */

import type { PNG } from "pngjs";
import { countPixels, expect, expectNear, inked, type Laboratory, still, test } from "./laboratory.ts";

/** The pixels in which two pictures differ, as `[x, y]`. */
function changes(one: PNG, other: PNG): [number, number][] {
  const places: [number, number][] = [];
  for (let at = 0; at < one.data.length / 4; at++) {
    if (one.data.readUInt32BE(4 * at) !== other.data.readUInt32BE(4 * at)) {
      places.push([at % one.width, Math.floor(at / one.width)]);
    }
  }
  return places;
}

/** What a switch adds to the picture. */
async function overlay(lab: Laboratory, key: string): Promise<[number, number][]> {
  const plain = await lab.picture();
  await lab.set(key, true);
  const added = changes(plain, await lab.picture());
  await lab.set(key, false);
  return added;
}

async function peak(lab: Laboratory): Promise<number[]> {
  const caption = (await lab.words()).find((word) => word.includes("largest")) ?? "";
  return (caption.match(/-?\d[\d.]*(e[-+]\d+)?/g) ?? []).map(Number);
}

test("streamlines and arrows lie along the flow, and only where there is one", async ({ lab }) => {
  await lab.openPaused(still("1").replace("0,0", "if(y>0,sin(pi*y)^2,0),0"));
  const [, middle] = await lab.placeOf("y");
  const [, top] = await lab.spot(0, 0);
  for (const key of ["view.streamlines", "view.arrows"]) {
    const added = await overlay(lab, key);
    const rows = new Set(added.map(([, y]) => y));
    expect(Math.max(...rows), "the lower half stands still").toBeLessThan(middle - top + 8);
    expect(added.length / rows.size, "the lines are level").toBeGreaterThan(80);
  }
});

test("a nonlinear flow has streamlines too, and the mesh has a line between each two cells", async ({
  lab,
}) => {
  await lab.openPaused("preset=guiding-stationary&cells=6");
  expect((await overlay(lab, "view.streamlines")).length).toBeGreaterThan(5000);
  const added = await overlay(lab, "view.mesh");
  const columns = [...new Set(added.map(([x]) => x))];
  const full = columns.filter((column) => added.filter(([x]) => x === column).length > 300);
  expect(full.filter((x) => !full.includes(x - 1))).toHaveLength(7);
});

test("the error map rings the largest error, where the probe agrees @main", async ({ lab }) => {
  // A line cannot follow this kink, which lies inside a cell.
  const kink = "max(0, 1 - 8*hypot(x - 0.53, y + 0.33))";
  await lab.openPaused(`${still(kink).replace("48", "20")}&degree=1&exact=${encodeURIComponent(kink)}`);
  await lab.press("Error");
  const [size = NaN, x = NaN, y = NaN] = await peak(lab);
  expect(Math.hypot(x - 0.53, y + 0.33)).toBeLessThan(0.15);
  expectNear(Math.abs(size), await lab.figure("linf"), 0.25);
  expect((await lab.probe(await lab.spot(0.2, 0.4)))[3]).toBe(0);
});

test("the error and the truth of swirl half way are traced, with the error against time", async ({ lab }) => {
  await lab.open("preset=swirl&cells=16&cfl=0.5&view.time=0.75&view.show=error");
  await expect(lab.output("linf")).toHaveText(/e-/);
  // The picture has the L∞ error's outermost points, and pixels that may lie still nearer a cell's corner.
  const ratio = Math.abs(Number((await peak(lab))[0])) / (await lab.figure("linf"));
  expect(ratio).toBeGreaterThan(0.99);
  expect(ratio).toBeLessThan(1.2);
  await expect.poll(async () => inked(await lab.picture(), "orange")).toBeGreaterThan(250);
  expect(await lab.words()).toContain("Error against time, at traced moments");
  await lab.press("Truth");
  expect(await lab.words()).toContain("The true solution, traced along characteristics");
});

test("1D draws the error's curve, and the traced solution beside the computed one", async ({ lab }) => {
  await lab.run("preset=compression&cells=10&exact=");
  const untraced = inked(await lab.picture(), "orange");
  await lab.press("Trace the true error");
  await expect.poll(() => lab.words()).toContain("traced along characteristics");
  expect(inked(await lab.picture(), "orange")).toBeGreaterThan(untraced + 200);
  await lab.press("Error");
  expect(inked(await lab.picture(), "purple")).toBeGreaterThan(200);
  const [size = NaN, x = NaN] = await peak(lab);
  expect(Math.abs(x - Math.PI), "the density piles up at π").toBeLessThan(0.7);
  expect(Math.abs(size)).toBeGreaterThan(await lab.figure("linf"));
});

test("a painted field offers no trace, and says why it has no error", async ({ lab, page }) => {
  await lab.open("preset=swirl&cells=16&view.time=0.5");
  await expect(page.locator("#trace")).toBeVisible();
  const box = await lab.canvas.boundingBox();
  await lab.drag(await lab.spot(0.4, 0.4), await lab.spot(0.45, 0.4));
  await expect(page.locator("#trace")).toBeHidden();
  await expect(page.locator("[data-show=error]")).toBeHidden();
  expect(await lab.canvas.boundingBox(), "the picture stays under the brush").toEqual(box);
  await page.locator("[data-term=estimate]").hover();
  await expect(page.getByRole("tooltip")).toContainText("changed on the way");
  await lab.openPaused("preset=advection&diffusion=0.1&view.show=error");
  await expect(page.locator("#warnings")).toContainText("with diffusion");
});

test("the slotted disk's undershoot is marked and labelled, until a limiter removes it", async ({ lab }) => {
  const marked = async () =>
    countPixels(await lab.picture(), (red, green, blue) => red < 20 && green > 190 && blue > 220);
  await lab.run("preset=slotted-disk&cells=40&end_time=0.5");
  expect(await marked()).toBeGreaterThan(300);
  expect(await lab.words()).toContain(String(await lab.figure("min")));
  await lab.set("view.marks", false);
  expect(await marked()).toBe(0);
  await lab.set("view.marks", true);
  await lab.set("limiter", "bounds");
  await lab.finished();
  expect(await marked()).toBeLessThan(30);

  await lab.run("preset=square-wave");
  expect(await lab.words()).toContain("outside the data's range");
});

test("Landau's rate is measured by dragging across the plot of E, whose values show on hover", async ({
  lab,
  page,
}) => {
  await lab.run("preset=landau-weak&cells=16,64&view.plots=true");
  const words = await lab.words();
  expect(words).toEqual(expect.arrayContaining(["E", "1e-2", "1e-3", "1e-4", "10", "20", "30"]));
  const above = async (tick: string): Promise<[number, number]> => {
    const [x, y] = await lab.placeOf(tick);
    return [x, y - 50];
  };
  await lab.drag(await above("10"), await above("30"), 4);
  expectNear(await lab.figure("rate"), -0.153, 0.015);
  await expect(page).toHaveURL(/view\.fit=(10|9\.9)[\d.]*,(30|29\.9)/);

  const [time = NaN, field] = await lab.probe(await above("20"));
  const history = await lab.saveCsv("History (CSV)");
  const row = history.numbers("time").findIndex((one) => Math.abs(one - time) < 0.01);
  expect(Math.abs(time - 20)).toBeLessThan(0.5);
  expectNear(field, Number(history.numbers("field_x_l2")[row]), 1e-3);
});

test("a rate without peaks is fitted to every point", async ({ lab }) => {
  // At x = π the density grows as exp(a t).
  await lab.run("preset=compression&cells=80&parameters.a=0.7&view.plots=true&view.fit=0.2,1");
  expectNear(await lab.figure("rate"), 0.7, 0.01);
});

test("a typed colour range is the colour bar's, and a bad one is refused", async ({ lab }) => {
  await lab.openPaused(`${still("1")}&view.colours=viridis`);
  await lab.set("view.range", "1, 50");
  expect(await lab.words()).toEqual(expect.arrayContaining(["10", "50"]));
  expect(await lab.colourAt(await lab.spot(0.5, 0.5))).toEqual([68, 1, 84]);
  await lab.set("view.range", "2, 1");
  await expect(lab.alert).toHaveText(/^Colour range: .*the lower first/);
});

test("particles are drawn over the field, and only those in a flow move", async ({ lab }) => {
  await lab.openPaused(`${still("0").replace("0,0", "if(y>0,sin(pi*y)^2,0),0")}&cfl=1&view.colours=viridis`);
  expect((await overlay(lab, "view.tracers")).length).toBeGreaterThan(2000);
  await lab.set("view.tracers", true);
  const before = await lab.picture();
  await lab.press("Step");
  const [[, middle], [, top]] = [await lab.placeOf("y"), await lab.spot(0, 0)];
  const moved = changes(before, await lab.picture());
  const below = moved.filter(([, y]) => y > middle - top + 8).length;
  expect(moved.length - below).toBeGreaterThan(1000);
  expect(below, "only the few that start again elsewhere").toBeLessThan(moved.length / 20);
});

test("nothing is shown that does not apply", async ({ lab, page }) => {
  await lab.openPaused("preset=chimney&cells=8&view=race");
  await expect(page.locator("#scores thead th:visible")).toHaveText(["Scheme", "Steps", "Unknowns", "Time"]);
  await lab.press("Explore");
  await lab.press("Step");
  for (const part of [
    lab.output("linf"),
    page.locator("[data-show=error]"),
    page.locator("[data-show=truth]"),
  ])
    await expect(part).toBeHidden();
  await lab.openPaused("preset=square-wave&view=race&view.rival.scheme=upwind&view.rival2.scheme=rkdg");
  await expect(lab.control("view.rival.degree").locator("..")).toHaveAttribute("hidden");
  await expect(lab.control("view.rival2.degree").locator("..")).not.toHaveAttribute("hidden");
});
