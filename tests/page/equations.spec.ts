/** The terms of the equation beyond plain transport, each set from its own box. */

import { expect, expectNear, test } from "./laboratory.ts";

test("diffusion and a source are typeset, and damp a wave at their joint rate @main", async ({
  lab,
  page,
}) => {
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

test("a typed flux makes a shock at its own speed, which the limiter keeps clean @main", async ({
  lab,
  page,
}) => {
  await lab.run("model=conservation-law&flux=u^2/2&domain=-1,3&initial=-0.9<x<0&cells=80&cfl=2&end_time=0.4");
  await expect(lab.control("scheme").locator("option")).toHaveText([
    "ELDG-ST1",
    "ELDG-ST2",
    "ELDG, curved",
    "RKDG",
    ...[
      "Upwind",
      "FTCS",
      "Lax–Friedrichs",
      "Lax–Wendroff",
      "Beam–Warming",
      "Minmod",
      "MC",
      "Superbee",
      "Van Leer",
      "WENO5",
    ],
  ]);
  await expect(lab.control("limiter")).toHaveValue("shocks");
  await lab.set("flux[0]", "u^3/3 + u");
  await lab.finished();
  await expect(page.locator("#equation")).toContainText("u33+u");
  const field = await lab.saveCsv("Field (CSV)");
  const front = field.numbers("x")[field.numbers("u").findLastIndex((value) => value > 0.5)];
  expect(front).toBeCloseTo(0.4 * (4 / 3), 1);
  expect(await lab.figure("max")).toBeLessThan(1.01);
  await lab.press("Error");
  await expect(lab.output("linf")).toHaveText(/e/);
  await lab.set("limiter", "none");
  await lab.finished();
  expect(await lab.figure("max")).toBeGreaterThan(1.03);
});

test("the presets with shocks run to their end, and keep their mass", async ({ lab }) => {
  for (const preset of [
    "breaking-wave",
    "traffic-light",
    "buckley-leverett",
    "viscous-burgers",
    "burgers-2d&cells=24",
    "rotating-wave&cells=24",
  ]) {
    await lab.run(`preset=${preset}`);
    await expect(lab.alert, preset).toBeHidden();
    expect(await lab.figure("steps"), preset).toBeGreaterThan(1);
    expect(Math.abs(await lab.figure("mass_balance")), preset).toBeLessThan(1e-11);
  }
});

test("Inside a step shows what is about to flow in", async ({ lab }) => {
  await lab.open("preset=signal&cfl=5&view=inside&view.point=0");
  expect(await lab.words()).toContain("about to flow in");
  await lab.open("preset=smith-hutton&cfl=3&view=inside&view.point=-0.5,0.01");
  expect(await lab.words()).toContain("inflow");
  await lab.open("preset=smith-hutton&cfl=3&view=inside&view.point=0,0.5");
  expect(await lab.words()).not.toContain("inflow");
});

test("the split scheme races ELDG on a plasma, and is not offered elsewhere", async ({ lab }) => {
  await lab.run("preset=landau-reversal&cells=32&cfl=1&view=race&view.rival.scheme=sldg-split");
  await expect(lab.control("view.rival.scheme")).toHaveValue("sldg-split");
  expect(await lab.figure("right_linf")).toBeLessThan(5e-3);
  await lab.openPaused("preset=advection");
  await expect(lab.control("scheme")).not.toContainText("split");
});
