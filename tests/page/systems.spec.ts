/** A gas, shallow water and typed systems. */

import { expect, expectNear, test } from "./laboratory.ts";

test("acoustics is typed into the boxes of a blank conservation law @main", async ({ lab }) => {
  await lab.openPaused("preset=advection");
  await lab.press("New");
  await lab.press(/A conservation law on a line/);
  await lab.set("domain[0]", "0, 1");
  await lab.set("initial", "exp(-200 (x - 0.5)^2)");
  await lab.set("end_time", "0.8");
  await lab.press("Add a field");
  await lab.set("fields.c.flux[0]", "u");
  await lab.set("boundary[0].low", "wall");
  await expect(lab.alert).toContainText("no field for it to reverse");
  await lab.set("fields.c.component", "x");
  await lab.page.getByRole("group", { name: "The field to edit" }).getByRole("button", { name: "u" }).click();
  await lab.set("flux[0]", "c");
  await expect(lab.alert).toBeHidden();
  await expect(lab.control("boundary[0].high")).toHaveValue("wall");
  await lab.scrub(1);
  const field = await lab.saveCsv("Field (CSV)");
  const pulse = (x: number) => 0.5 * Math.exp(-200 * (Math.abs(x - 0.5) - 0.2) ** 2);
  const errors = field.numbers("x").map((x, row) => Math.abs(Number(field.numbers("u")[row]) - pulse(x)));
  expect(Math.max(...errors)).toBeLessThan(0.005);
});

test("a gas shows its density, velocity and pressure, and saves them all", async ({ lab }) => {
  await lab.run("preset=sod&view.speed=max");
  expect(await lab.words()).toEqual(expect.arrayContaining(["ρ", "v", "p", "exact"]));
  const field = await lab.saveCsv("Field (CSV)");
  const middle = field.numbers("x").findIndex((x) => x > 0.6);
  for (const [name, right] of Object.entries({ rho: 0.42632, vx: 0.92745, p: 0.30313, mx: 0.39539 }))
    expectNear(field.numbers(name)[middle], right, 0.01);

  await lab.set("initial.p", "1 - 2x");
  await expect(lab.alert).toContainText(/^Initial pressure: .*must be positive/);
});

test("water takes a surface in place of a depth, and a state outside an open side", async ({ lab }) => {
  await lab.openPaused("preset=dam-break");
  await lab.set("bed", "x/10");
  await lab.set("initial.surface", "0.5");
  await expect(lab.control("initial.h")).toHaveValue("");
  await lab.set("boundary[0].low", "open");
  await lab.set("boundary_value.left.mx", "0.1");
  await lab.scrub(1);
  const mass = (await lab.saveCsv("History (CSV)")).numbers("mass");
  expectNear(Number(mass.at(-1)) - Number(mass[0]), 0.1, 0.01);

  await lab.set("boundary[0].low", "wall");
  await expect(lab.alert).toBeHidden();
  await expect(lab.control("boundary_value.left.mx")).toHaveCount(0);
});

test("the brush makes ripples in a lake, and leaves its land dry", async ({ lab }) => {
  await lab.openPaused("preset=beach&parameters.a=0&end_time=1");
  await lab.drag(await lab.spot(0.2, 0.3), await lab.spot(0.21, 0.3));
  await lab.drag(await lab.spot(0.9, 0.3), await lab.spot(0.91, 0.3));
  await lab.scrub(1);
  const field = await lab.saveCsv("Field (CSV)");
  expect(Math.max(...field.numbers("vx"))).toBeGreaterThan(0.05);
  expect(Math.min(...field.numbers("vx"))).toBeLessThan(-0.05);
  expect(
    Math.max(...field.numbers("h").filter((_, row) => Number(field.numbers("x")[row]) > 31)),
  ).toBeLessThan(1e-9);
});
