/** Shapes and mesh files in the page. */

import { readFile } from "node:fs/promises";
import { expect, expectNear, test } from "./laboratory.ts";
import { Newcomer } from "./newcomer.ts";

const CHANNEL = "tests/input/samples/meshes/channel-order-2.msh";
const DISC = `domain=(-1,1),(-1,1)&shape=${encodeURIComponent("x^2+y^2<1")}&velocity=-y,x&initial=x&cells=16`;

test("dye is sent round an obstacle of one's own @main", async ({ lab }) => {
  const user = new Newcomer(lab);
  await lab.arrive("");
  await user.click("New");
  await user.click("Flow round an obstacle");
  await user.type("Shape", "(x + y/2)^2 + 4y^2 > 1");
  expect(user.clicks).toBe(3);
  await lab.finished();
  await expect(lab.alert).toBeHidden();
  await expect(lab.output("estimate")).toHaveText(/^Error about/);
  const field = await lab.saveCsv("Field (CSV)");
  const [x, y, dye] = [field.numbers("x"), field.numbers("y"), field.numbers("u")];
  expect(Math.min(...x.map((at, n) => Math.hypot(at + Number(y[n]) / 2, 2 * Number(y[n]))))).toBeGreaterThan(
    0.97,
  );
  expectNear(Math.max(...dye.filter((_, n) => Number(x[n]) > 2)), 1, 0.1);
});

test("a shape shows its values, its mesh and its streamlines, and takes the brush", async ({ lab }) => {
  await lab.openPaused(DISC);
  const [x = NaN, , value] = await lab.probe(await lab.spot(0.55, 0.5));
  expect(value).toBeCloseTo(x, 2);
  for (const overlay of ["view.mesh", "view.streamlines"]) {
    const before = await lab.picture();
    await lab.set(overlay, true);
    expect((await lab.picture()).data.equals(before.data), overlay).toBe(false);
  }
  await lab.set("view.brush", "add");
  await lab.drag(await lab.spot(0.45, 0.5), await lab.spot(0.5, 0.5), 3);
  expect((await lab.probe(await lab.spot(0.5, 0.5)))[2]).toBeGreaterThan(0.3);
  await expect(lab.alert).toBeHidden();
});

test("inside a step, a triangle that only turns leaves nothing over", async ({ lab }) => {
  await lab.open(`${DISC}&cfl=4&view=inside`);
  expect(await lab.figure("overlaps")).toBeGreaterThan(1);
  expect(await lab.figure("leftover")).toBeLessThan(1e-3);
  await lab.set("scheme", "rkdg");
  await expect(lab.output("overlaps")).toHaveText("1");
});

test("a wrong shape is named, and the run is kept", async ({ lab }) => {
  await lab.openPaused(DISC);
  const before = await lab.state();
  await lab.set("shape", "x > 5");
  await expect(lab.page.getByText("the shape is empty").first()).toBeVisible();
  expect(await lab.state()).toBe(before);
});

test("a mesh is dropped, its sides are set by name, and its link and state open again", async ({
  lab,
  page,
}) => {
  const file = await readFile(CHANNEL);
  await lab.openPaused("preset=swirl");
  await lab.pick("pipe.msh", file);
  await expect(lab.control("mesh")).toHaveValue("pipe.msh");
  await page.getByRole("combobox", { name: "Side “cylinder”" }).selectOption("fixed");
  await lab.settled();
  await lab.set("diffusion", "1");
  await expect(page).toHaveURL(/cylinder/);
  const [link, state] = [new URL(page.url()).hash.slice(1), await lab.save("State (NPZ)")];
  expect((await lab.save("For ParaView (VTU)")).buffer.toString()).toContain("UnstructuredGrid");

  await lab.open(link);
  await expect(lab.alert).toContainText("pipe.msh");
  await lab.pick("pipe.msh", file);
  await expect(lab.control("diffusion")).toHaveValue("1");

  await lab.openPaused("preset=swirl");
  await lab.pick(state.name, state.buffer);
  await expect(lab.control("mesh")).toHaveValue("pipe.msh");
  await lab.set("refinements", "1");
  await expect(lab.alert).toBeHidden();

  await lab.pick("cut.msh", file.subarray(0, 2000));
  await expect(lab.alert).toContainText("truncated");
  await expect(lab.control("mesh")).toHaveValue("pipe.msh");
});

/** The unit square as a Gmsh file, with two triangles in each of `count`² squares. */
function squareMesh(count: number): Buffer {
  const side = count + 1;
  const nodes = Array.from({ length: side ** 2 }, (_, n) => [
    (n % side) / count,
    Math.floor(n / side) / count,
  ]);
  const triangles = Array.from({ length: count ** 2 }, (_, n) => n + Math.floor(n / count) + 1).flatMap(
    (corner) => [
      `${corner} ${corner + 1} ${corner + side + 1}`,
      `${corner} ${corner + side + 1} ${corner + side}`,
    ],
  );
  const section = (name: string, lines: string[]) =>
    [`$${name}`, lines.length, ...lines.map((line, n) => `${n + 1} ${line}`), `$End${name}\n`].join("\n");
  return Buffer.from(
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" +
      section(
        "Nodes",
        nodes.map(([x, y]) => `${x} ${y} 0`),
      ) +
      section(
        "Elements",
        triangles.map((corners) => `2 2 0 1 ${corners}`),
      ),
  );
}

test("two meshes of one name are told apart by the estimate, by Undo and by later edits", async ({ lab }) => {
  const estimate = async () => {
    await expect(lab.output("estimate")).toHaveText(/about [\d.e-]+%/);
    return Number((await lab.output("estimate").textContent())?.match(/([\d.e-]+)%/)?.[1]);
  };
  const points = async () => (await lab.saveCsv("Field (CSV)")).rows.length;
  const open = async (count: number) => {
    await lab.pick("square.msh", squareMesh(count));
    await lab.settled();
    await expect(lab.control("mesh")).toHaveValue("square.msh");
    await expect.poll(points).toBe(2 * count ** 2);
  };
  await lab.openPaused("domain=(0,1),(0,1)&velocity=0,0&initial=sin(9x)sin(7y)&degree=0&end_time=0.1");
  await open(24);
  const fine = await estimate();
  await open(4);
  expect(await estimate()).toBeGreaterThan(3 * fine);

  await lab.press("Undo");
  expect(await estimate()).toBe(fine);
  await lab.set("end_time", "0.2");
  expect(await points()).toBe(2 * 24 ** 2);
  await lab.press("Undo");
  await lab.press("Reset");
  expect(await points()).toBe(2 * 24 ** 2);
});
