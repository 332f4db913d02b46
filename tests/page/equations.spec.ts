/** The terms of the equation beyond plain transport, each set from its own box. */

import { expect, expectNear, test } from "./laboratory.ts";

test("diffusion and a source are typeset, and damp a wave at their joint rate", async ({ lab, page }) => {
  await lab.run("preset=advection&end_time=1");
  await lab.set("diffusion", "-1");
  await expect(lab.alert).toContainText("diffusion");
  await lab.set("diffusion", "0.3");
  await lab.set("source", "-u/2");
  await lab.finished();
  await expect(page.locator("#equation math").first()).toHaveText("ut+(Vu)x=νuxx+s");
  expectNear(await lab.figure("max"), Math.exp(-0.8), 0.01);
  await expect(lab.output("mass_drift")).toBeHidden();
  await expect(lab.output("mass_balance")).toBeVisible();
  expect(Math.abs(await lab.figure("mass_balance"))).toBeLessThan(1e-11);
});

test("each side has its own boundary, and a value flows in through an open one", async ({ lab, page }) => {
  await lab.run("domain=(0,1),(0,1)&velocity=1,0&initial=0&cells=16&end_time=2");
  const sides = () =>
    page
      .locator("[data-choices=boundary]")
      .evaluateAll((all: HTMLSelectElement[]) => all.map(({ value }) => value));
  await lab.set("boundary[0].low", "open");
  await lab.set("boundary[0].high", "fixed");
  await lab.set("boundary[1].high", "wall");
  expect(await sides()).toEqual(["open", "fixed", "wall", "wall"]);
  await lab.set("boundary_value", "2 + y");
  await lab.finished();
  const [, y = NaN, value] = await lab.probe(await lab.spot(0.5, 0.3));
  expect(value).toBeCloseTo(2 + y, 2);

  await lab.set("boundary[0].high", "wall");
  await expect(page.locator("aside").getByRole("alert")).toContainText("wall");
  await lab.set("boundary[1].low", "periodic");
  expect((await sides()).slice(2)).toEqual(["periodic", "periodic"]);
});

test("the advective form keeps a uniform tracer uniform where the conservative one piles it up", async ({
  lab,
}) => {
  await lab.run("preset=compression");
  expectNear(await lab.figure("max"), Math.E, 0.01);
  await lab.set("form", "advective");
  await lab.finished();
  expectNear(await lab.figure("max"), 1, 0.01);
});

test("a model shows only the boxes and the boundaries that it takes", async ({ lab }) => {
  const shown = async (...keys: string[]) => Promise.all(keys.map((key) => lab.control(key).isVisible()));
  await lab.run("preset=taylor-green&cells=16&end_time=2&view.plots=true&view.fit=0,2");
  expect(await shown("diffusion", "source", "form", "velocity[0]")).toEqual([true, true, false, false]);
  await expect(lab.control("boundary[0].low").locator("option")).toHaveText(["Periodic", "Wall"]);
  expectNear(await lab.figure("rate"), -2 * 0.05, 0.01);
  await lab.openPaused("preset=landau-weak&cells=8");
  expect(await shown("diffusion", "source")).toEqual([false, false]);
});
