/** The error estimate that every run gets, and the boxes and the button that act on it. */

import { expect, expectNear, type Laboratory, test } from "./laboratory.ts";

/** Waits for the estimate, and gives its parts. */
async function estimated(lab: Laboratory): Promise<{ time: number; space: number }> {
  await expect(lab.output("estimate")).toHaveText(/about [\d.e-]+%/);
  return { time: await lab.figure("time_error"), space: await lab.figure("space_error") };
}

test("the estimate comes unasked, is near the true error, and Refine halves the cells @main", async ({
  lab,
}) => {
  await lab.open("preset=advection&cells=20&degree=1&cfl=0.5&view=study&view.values=20,40");
  const [coarse = NaN, fine = NaN] = (await lab.study()).numbers("L2 error");
  for (const error of [coarse, fine]) {
    const { time, space } = await estimated(lab);
    expect(Math.abs(Math.log((time + space) / error)), "within a factor of two").toBeLessThan(Math.log(2));
    await expect(lab.output("estimate")).toHaveText(/^Error about .*%, mostly from the mesh$/);
    await lab.press("Refine");
  }
  await expect(lab.control("cells")).toHaveValue("80");
  await lab.press("Undo");
  await expect(lab.control("cells")).toHaveValue("40");
});

test("where the steps lead, Refine shortens them, and a tolerance does so for auto", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=landau-strong&cells=32&degree=3&cfl=12&end_time=2&integrator=cf2");
  const long = await estimated(lab);
  expect(long.time).toBeGreaterThan(long.space);
  await expect(lab.output("estimate")).toContainText("mostly from the steps");
  await expect(lab.control("tolerance")).toBeHidden();
  await lab.press("Refine");
  await expect(lab.control("cfl")).toHaveValue("6");
  await expect(lab.control("cells")).toHaveValue("32");
  expect((await estimated(lab)).time).toBeLessThan(long.time / 2);

  await lab.run(
    "domain=0,2pi&velocity=1%2B0.8sin(x)cos(3t)&initial=sin(x)&cells=100&end_time=2&tolerance=1e-2",
  );
  const loose = await lab.figure("steps");
  await lab.set("tolerance", "1e-7");
  await lab.finished();
  expect(await lab.figure("steps")).toBeGreaterThan(loose);
  await lab.set("cfl", "2");
  await expect(page).toHaveURL(/cfl=2/);
  await expect(page).not.toHaveURL(/tolerance/);
});

test("a higher-order integrator lowers the estimated time error", async ({ lab }) => {
  await lab.run("preset=landau-strong&cells=32&degree=3&cfl=12&end_time=2&integrator=cf2");
  const { time } = await estimated(lab);
  await lab.set("integrator", "cf4");
  expect((await estimated(lab)).time).toBeLessThan(time / 3);
});

test("a large or unconfirmed estimate is a warning, and does not move the picture", async ({ lab }) => {
  await lab.openPaused("preset=advection&cells=20");
  await estimated(lab);
  const box = await lab.canvas.boundingBox();
  await lab.set("degree", "0");
  await lab.set("cfl", "0.1");
  await expect(lab.output("estimate")).toHaveText(/^Warning: error about \d\d+%/);
  expect(await lab.canvas.boundingBox()).toEqual(box);

  await lab.openPaused("preset=advection&scheme=rkdg&cfl=2&end_time=100");
  await expect(lab.output("estimate")).toHaveText(/^Warning: .*confirmed.*(blew|unstable)/);
  await expect(lab.page.getByRole("button", { name: "Refine" })).toBeDisabled();
  expect(await lab.figure("steps")).toBe(0);
});

test("an estimate outlasts playing and views, is dropped by a change, and can be stopped", async ({
  lab,
  page,
}) => {
  const line = lab.output("estimate");
  await lab.openPaused("preset=advection&cells=20&cfl=1");
  await estimated(lab);
  const first = await line.textContent();
  for (const button of ["Step", "Reset", "Race", "Explore", "Step"]) {
    await lab.press(button);
    expect(await line.textContent(), button).toBe(first);
  }
  await lab.drag(await lab.spot(0.4, 0.5), await lab.spot(0.5, 0.5));
  await expect(line).toContainText("since t = ");

  await lab.set("end_time", "1e6");
  expect(await line.textContent()).toBe("Estimating the error…");
  const bar = page.getByLabel("Progress of the estimate");
  await expect.poll(() => bar.evaluate(({ value }: HTMLProgressElement) => value)).toBeGreaterThan(0);
  await lab.press("Step");
  expect(await lab.figure("steps")).toBe(1);
  const workers = page.workers().length;
  await lab.press("Stop");
  await expect(line).toHaveText("Error not estimated");
  await expect.poll(() => page.workers().length).toBe(workers - 1);
  await lab.press("Estimate");
  await expect(bar).toBeVisible();
});

test("the diffusion box takes a value for each direction, and shows it as it takes it", async ({ lab }) => {
  await lab.run("domain=(0,2pi),(0,2pi)&velocity=0,0&initial=sin(x)sin(2y)&cells=16&end_time=0.1");
  await lab.set("diffusion", "10,1");
  await expect(lab.alert).toContainText("ambiguous");
  for (const text of ["(10,1)", "(10, 1)"]) {
    await lab.set("diffusion", text);
    await expect(lab.alert).toBeHidden();
    await expect(lab.control("diffusion")).toHaveValue(text);
  }
  await lab.finished();
  expectNear(await lab.figure("max"), Math.exp(-0.1 * (10 + 4)), 0.05);
});
