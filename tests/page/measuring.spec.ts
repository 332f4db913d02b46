/** Probes, plots of measurements, the x–t diagram, derived fields, and tables from dropped files. */

import { readFile } from "node:fs/promises";
import { expect, expectNear, type Laboratory, still, Table, test } from "./laboratory.ts";

const table = (name: string) => readFile(`tests/input/samples/tables/${name}`);

async function measurements(lab: Laboratory): Promise<Table> {
  const arriving = lab.page.waitForEvent("download");
  await lab.press("Save the measurements (CSV)");
  const lines = (await readFile(await (await arriving).path(), "utf8")).trim().split("\n");
  return new Table(lines.map((line) => line.split(",")));
}

test("a pinned probe has a smooth curve in five steps, and its link keeps it @main", async ({
  lab,
  page,
}) => {
  await lab.run("preset=advection&cells=40&cfl=8&end_time=2pi");
  await lab.press("Pin a probe");
  await page.mouse.click(...(await lab.spot(0.4, 0.5)));
  await lab.finished();
  const x = Number((await lab.control("probes").inputValue()).replace("P1 = ", ""));
  await lab.run(page.url().split("#")[1] ?? "");
  expect(await lab.words()).toEqual(expect.arrayContaining(["Probes: u", "P1"]));
  const curve = await measurements(lab);
  const errors = curve.numbers("time").map((time, row) => Math.sin(x - time) - Number(curve.rows[row]?.[1]));
  expect([await lab.figure("steps"), errors.length]).toEqual([5, 201]);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-3);
});

test("a probe that is pinned after a stroke leaves the run as it is", async ({ lab, page }) => {
  await lab.openPaused(still("0"));
  await lab.drag(await lab.spot(0.45, 0.5), await lab.spot(0.5, 0.5), 3);
  const painted = await lab.figure("max");
  await lab.press("Pin a probe");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Enter");
  await expect(lab.control("probes")).toHaveValue("P1 = -0.05, 0");
  await lab.settled();
  expect([painted > 0, await lab.figure("max")]).toEqual([true, painted]);
  await lab.set("probes", "far = 3, 0");
  await expect(lab.alert).toContainText("Probes (far): x = 3, y = 0 is outside the domain");
});

test("a rate is fitted to a typed integral, and to the flux through a side", async ({ lab }) => {
  await lab.run("domain=0,pi&velocity=0&diffusion=0.5&boundary=fixed&initial=sin(x)&end_time=2");
  await lab.set("integrals", "heat content = u^2");
  await lab.set("view.fit", "0.5, 1.5");
  await lab.finished();
  expectNear(await lab.figure("rate"), -1, 0.01);
  await lab.set("view.measure", "outflux.u.right");
  expectNear(await lab.figure("rate"), -0.5, 0.01);
  expectNear((await measurements(lab)).numbers("outflux.u.left").at(-1), 0.5 / Math.E, 0.01);
});

test("the x–t diagram shows a pulse along its characteristic", async ({ lab }) => {
  await lab.run("domain=0,1&velocity=1&initial=exp(-200*(x-0.2)^2)&end_time=0.6&view.diagram=true");
  const letters = await lab.lettering();
  const title = letters.findIndex(({ text }) => text === "x–t diagram");
  const [left, top] = await lab.spot(0, 0);
  // Of the diagram's ticks, those of x come before those of t.
  const [across, up] = [
    letters
      .slice(0, title - 2)
      .filter(({ text }) => text === "0.4")
      .slice(-2),
  ].flat();
  const brightness = async (x: number) => (await lab.colourAt([left + x, top + Number(up?.y)]))[0];
  const sixTenths = letters
    .slice(0, title)
    .filter(({ text }) => text === "0.6")
    .at(-2);
  expect(await brightness(Number(sixTenths?.x))).toBeGreaterThan(200);
  expect(await brightness(Number(across?.x))).toBeLessThan(30);
});

test("a derived field can be drawn and read", async ({ lab }) => {
  await lab.openPaused(`${still("0")}&velocity=-y,x`.replace("&velocity=0,0", "&boundary=open"));
  await lab.set("view.field", "vy");
  const [x, , value] = await lab.probe(await lab.spot(0.6, 0.4));
  expectNear(value, Number(x), 0.01);
  expect((await lab.saveCsv("Field (CSV)")).header).toEqual(["x", "y", "u", "vx", "vy"]);
});

test("a dropped photograph is upright, is stirred, and is kept by a saved state @main", async ({ lab }) => {
  await lab.openPaused("preset=swirl&cells=32");
  await lab.pick("spot-turned.jpg", await table("spot-turned.jpg"));
  await expect(lab.control("initial")).toHaveValue("photo(x, y)");
  const { buffer } = await lab.save("State (NPZ)");
  await lab.openPaused("preset=advection");
  await lab.pick("saved.npz", buffer);
  await expect(lab.control("data")).toHaveValue("photo = spot-turned.jpg");
  await lab.set("probes", "spot = -0.4 pi, pi/2");
  await lab.press("Play");
  await lab.finished();
  const values = (await measurements(lab)).numbers("probes.spot.u");
  expect(Math.min(Number(values[0]), Number(values.at(-1)))).toBeGreaterThan(0.95);
  expect(Math.min(...values)).toBeLessThan(0.2);
});

test("a link asks for each of its tables in turn", async ({ lab }) => {
  await lab.openPaused("preset=swirl&cells=8&data.a=cubic.npy&data.g=gauge.csv&initial=a(x,y)*g(1)");
  await expect(lab.alert).toContainText("cubic.npy");
  await lab.pick("cubic.npy", await table("cubic.npy"));
  await expect(lab.alert).toContainText("gauge.csv");
  await lab.pick("gauge.csv", await table("gauge.csv"));
  await expect(lab.control("data")).toHaveValue("a = cubic.npy\ng = gauge.csv");
  await lab.settled();
  expectNear(await lab.figure("max"), 6, 0.1);
});

test("a dropped table that needs a choice waits in its box", async ({ lab }) => {
  await lab.openPaused(still("0"));
  await lab.pick("flow.npz", await table("flow.npz"));
  await expect(lab.alert).toContainText("choose one of its arrays");
  await lab.set("data", "flow = flow.npz\nflow.array = u\nflow.range = (-1, 1), (-1, 3)");
  await lab.set("initial", "flow(x, y)");
  expectNear(await lab.figure("max"), 1.25, 0.01);
  await lab.pick("broken.png", Buffer.from("no image"));
  await expect(lab.alert).toContainText("broken.png: the image is truncated or damaged");
});
