/** Presets and typed problems run, and show the right figures. */

import { expect, expectNear, inked, test } from "./laboratory.ts";

test("the page opens on a nonlinear case that is already moving, and goes on past its end @main", async ({
  lab,
  page,
}) => {
  await lab.open("");
  await expect(page.locator("#equation math").first()).toContainText("ωt+∇⋅(𝐕ω)=νΔω+s");
  const before = await lab.picture();
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(16);
  expect((await lab.picture()).data.equals(before.data)).toBe(false);
});

test("the opening run is accurate, and has no warning", async ({ lab, page }) => {
  await lab.open("view.time=15");
  await expect(lab.output("estimate")).toHaveText(/^Error about 0\.\d+%/, { timeout: 90_000 });
  await expect(page.locator("#notices")).toHaveText("");
});

test("swirl runs to its end and stays there with its recorded error @main", async ({ lab }) => {
  await lab.open("preset=swirl&degree=3&cells=64&cfl=3");
  await lab.finished();
  await expect(lab.output("time")).toHaveText("1.5");
  await expect(lab.output("steps")).toHaveText("32");
  await expect(lab.output("linf")).toHaveText(/^\d\.\d\de-4$/);
  expectNear(await lab.figure("linf"), 1.87e-4, 0.05);
  expect(Math.abs(await lab.figure("mass_drift"))).toBeLessThan(1e-13);
});

test("a typed velocity and initial condition run, and are typeset @main", async ({ lab, page }) => {
  await lab.run("preset=swirl&cells=32&end_time=1");
  await lab.set("velocity[0]", "2");
  await lab.set("velocity[1]", "-1");
  await lab.set("initial", "sin(x) cos(y)");
  await lab.finished();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Your own problem");
  await expect(page.locator("#equation")).toContainText(/2,\s*−1/);
  await expect(lab.output("linf"), "the preset's exact solution no longer holds").toHaveText("–");
  const [x = NaN, y = NaN, value] = await lab.probe(await lab.spot(0.4, 0.3));
  expect(value).toBeCloseTo(Math.sin(x - 2) * Math.cos(y + 1), 2);
});

test("every kind of formula is typeset as it was read", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&boundary=open&parameters.v_th=1&parameters.epsilon=1");
  const readings = [
    ["-2e-7 * 3 sin(x)^2", "−2×10−7⋅3sin2(x)"],
    ["floor(x) + ceil(x) - abs(sqrt(x)/2)", "⌊x⌋+⌈x⌉−|x2|"],
    ["if(1 < x <= 2 or not (x != 3 and x >= 0), v_th, epsilon)", "{vth1<x≤2∨¬(x≠3∧x≥0)εotherwise"],
  ] as const;
  for (const [typed, shown] of readings) {
    await lab.set("initial", typed);
    await expect(page.locator("#equation math").last()).toHaveText(`u0=${shown}`);
  }
});

test("1D shows each cell's polynomial beside the exact solution", async ({ lab }) => {
  await lab.openPaused("preset=advection&cells=4&degree=0");
  const picture = await lab.picture();
  expect(inked(picture, "blue")).toBeGreaterThan(1000);
  expect(inked(picture, "orange")).toBeGreaterThan(200);
  // The means of sin x over the quarters of its period.
  expect((await lab.probe(await lab.spot(0.2, 0.5)))[1]).toBeCloseTo(2 / Math.PI, 3);
  expect((await lab.probe(await lab.spot(0.8, 0.5)))[1]).toBeCloseTo(-2 / Math.PI, 3);
});

test("pause, step and reset do what they say, and speed changes no step @main", async ({ lab, page }) => {
  const wave = "preset=advection&scheme=rkdg&cfl=0.1";
  await lab.open(`${wave}&view.speed=0.25`);
  await lab.press("Pause");
  await lab.press("Reset");
  await expect(lab.output("steps")).toHaveText("0");
  await lab.press("Step");
  await lab.press("Step");
  await page.waitForTimeout(300);
  await expect(lab.output("steps")).toHaveText("2");
  expect(await lab.figure("time")).toBeCloseTo((2 * 0.1 * 2 * Math.PI) / 40, 6);
  await lab.set("view.speed", "4");
  await lab.press("Play");
  await lab.finished();
  const paced = [await lab.figure("steps"), await lab.figure("linf")];
  await lab.run(wave);
  expect([await lab.figure("steps"), await lab.figure("linf")]).toEqual(paced);
  expect(paced[0]).toBe(200);
});

test("a finished run can run on", async ({ lab }) => {
  await lab.run("preset=advection&cfl=2&end_time=1");
  await lab.press("Run on");
  await expect(lab.output("time")).toHaveText("2");
  expect(await lab.figure("linf")).toBeLessThan(1e-4);
});

test("the address holds the scenario, and changing it restarts the run @main", async ({ lab, page }) => {
  await lab.run("preset=advection&cfl=2");
  await lab.set("degree", "3");
  expect(page.url()).toMatch(/preset=advection.*degree=3/);
  await page.evaluate(() => location.assign("#preset=compression&end_time=0,5"));
  await expect(lab.output("time")).toHaveText("0.5");
  await expect(lab.control("velocity[0]")).toHaveValue("a*sin(x)");
  await page.goBack();
  await expect(lab.control("degree")).toHaveValue("3");
});

test("RKDG at CFL 1 stops with the cause, and keeps its last good picture @main", async ({ lab }) => {
  await lab.run("preset=rotation&cells=40&scheme=rkdg&cfl=1");
  await expect(lab.alert).toContainText(/unstable at t = .*CFL/);
  expect(await lab.figure("time")).toBeLessThan(1);
  expect(await lab.figure("max")).toBeLessThan(10);
  await lab.set("cfl", "auto");
  await expect(lab.alert).toBeHidden();
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(1);
});

test("the true error of swirl at its most deformed is traced on request", async ({ lab }) => {
  const errors = [];
  for (const cells of [24, 48]) {
    await lab.run(`preset=swirl&end_time=0.75&cfl=1&cells=${cells}`);
    await expect(lab.output("linf")).toHaveText("–");
    await lab.press("Trace the true error");
    await expect(lab.output("linf")).toHaveText(/e-/);
    errors.push(await lab.figure("linf"));
  }
  expect(Number(errors[0]) / Number(errors[1])).toBeGreaterThan(3);
});

test("Vlasov–Poisson comes back to its start, and warns of recurrence", async ({ lab, page }) => {
  await lab.run("preset=landau-reversal&cells=32&cfl=1");
  await expect(lab.output("time")).toHaveText("1");
  expect(await lab.figure("linf")).toBeLessThan(5e-3);
  await lab.run("preset=landau-weak&cells=16&degree=1&end_time=60");
  await expect(page.locator("#warnings")).toContainText("recurrence");
});

test("the guiding-centre model keeps a stationary state", async ({ lab }) => {
  await lab.run("preset=guiding-stationary&cells=40&cfl=1");
  expect(await lab.figure("linf")).toBeLessThan(5e-3);
  expect(await lab.figure("steps")).toBeGreaterThan(10);
});

test("Euler's vortices orbit anticlockwise, and keep their energy", async ({ lab }) => {
  await lab.run("preset=vortex-merger&cells=32&end_time=5");
  const field = await lab.saveCsv("Field (CSV)");
  const [x, y] = [field.numbers("x"), field.numbers("y")];
  const tilt = field.numbers("u").reduce((sum, u, row) => sum + u * Number(x[row]) * Number(y[row]), 0);
  expect(tilt / x.length).toBeGreaterThan(5e-3);
  expectNear((await lab.saveCsv("History (CSV)")).ratio("energy"), 1, 5e-3);
});

test("a run that is kept running passes its end, takes strokes, and ends when that is switched off", async ({
  lab,
  page,
}) => {
  await lab.open("preset=advection&cells=20&cfl=1&end_time=1&view.keep_running=true&view.speed=4");
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(2.5);
  expect(await lab.figure("linf")).toBeLessThan(1e-2);
  await expect(page.locator("#estimate")).toContainText(/At t = 1\s+Error about/, { useInnerText: true });
  await lab.drag(await lab.spot(0.4, 0.3), await lab.spot(0.5, 0.3));
  const painted = await lab.figure("time");
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(painted + 1.5);
  await lab.set("view.keep_running", false);
  await lab.finished();
  expect((await lab.figure("time")) % 1).toBe(0);
  await expect(lab.control("end_time")).toHaveValue("1");
  await expect(page.locator("[data-term=estimate]"), "it is of an earlier end").toHaveText(/^At t = /, {
    useInnerText: true,
  });
});
