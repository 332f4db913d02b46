import { expect, expectNear, inked, test } from "./laboratory.ts";

test("convergence is third order, beside the paper's values @main", async ({ lab }) => {
  await lab.openPaused("preset=advection&scheme=rkdg&cfl=0.18");
  await lab.press("Studies");
  const table = await lab.study();
  expect(table.numbers("Cells")).toEqual([40, 80, 160, 320]);
  expect(table.numbers("L1 paper")).toEqual([9.28e-6, 1.16e-6, 1.44e-7, 1.8e-8]);
  table.numbers("L1 error").forEach((error, row) => {
    expectNear(error, Number(table.numbers("L1 paper")[row]), 0.02);
  });
  for (const order of table.numbers("L1 order").slice(1)) expect(order).toBeCloseTo(3, 1);
  expect(inked(await lab.picture(), "blue")).toBeGreaterThan(500);
});

test("a typed problem with no exact solution converges against traced characteristics", async ({
  lab,
  page,
}) => {
  await lab.open(
    "preset=advection&velocity=2%2Bcos(x)&initial=exp(sin(x))&degree=1&cfl=0.5&end_time=0.3&view=study",
  );
  await lab.set("view.values", "32 64; ");
  await expect(lab.alert).toContainText("Cells");
  await lab.set("view.values", "64, 128");
  const table = await lab.study();
  await expect(page.locator("caption")).toContainText("characteristics");
  expectNear(table.numbers("L1 order")[1], 2, 0.1);
  expect(table.header).not.toContain("L1 paper");
});

test("a CFL sweep is stable below its marked limit and unstable well above", async ({ lab }) => {
  await lab.open("preset=rotation&cells=40&view=study&view.study=cfl&view.values=4,8,16");
  const errors = (await lab.study()).texts("L1 error");
  expect(errors.map((error) => Number(error) < 1e-3)).toEqual([true, true, false]);
  expect(errors[2]).toBe("unstable");
  expect(inked(await lab.picture(), "purple")).toBeGreaterThan(200);
});

test("a study shows its progress, and cancelling stops it and keeps its rows", async ({ lab, page }) => {
  await lab.open("preset=rotation&scheme=rkdg&view=study&view.values=8,400");
  const progress = () => page.locator("#study-progress").evaluate((bar: HTMLProgressElement) => bar.value);
  await expect(page.locator("#study-results tbody tr")).toHaveCount(1);
  const early = await progress();
  await expect.poll(progress).toBeGreaterThan(early);
  await lab.press("Cancel");
  const stopped = await progress();
  await page.waitForTimeout(500);
  expect(await progress()).toBe(stopped);
  await expect(page.locator("#study-results tbody tr")).toHaveCount(1);
  await expect(page.getByRole("button", { name: "Run the study" })).toBeVisible();
});

test("an order that rounds to zero has no sign", async ({ lab }) => {
  await lab.open(
    "preset=advection&scheme=rkdg&view=study&view.study=cfl&view.values=0.01,0.02,0.04&end_time=0.5",
  );
  const table = await lab.study();
  const orders = ["L1", "L2", "L∞"].flatMap((norm) => table.texts(`${norm} order`).slice(1));
  expect(orders).toContain("0.00");
  expect(orders).not.toContain("-0.00");
});

test("a sweep marks the runs that are past the limit, and gives them no order", async ({ lab, page }) => {
  await lab.open("preset=advection&scheme=lax-wendroff&view=study&view.study=cfl&view.values=0.4,0.8,2");
  const table = await lab.study();
  expect(table.texts("CFL")).toEqual(["0.4", "0.8", "2, past the limit"]);
  expect(table.texts("L1 order")).toEqual(["–", expect.stringMatching(/\d/), "–"]);
  await lab.set("view.values", "1,2, 4");
  await expect(lab.alert).toContainText("1,2 is ambiguous");

  await lab.set("view.values", "");
  await lab.set("scheme", "rkdg");
  for (const degree of ["0", "1", "2", "3"]) {
    await lab.set("degree", degree);
    await lab.study();
    await expect(page.locator("#study-results tbody tr:not(.unstable)"), `P${degree}`).toHaveCount(4);
    await expect(page.locator("#study-results .unstable"), `P${degree}`).toHaveCount(1);
  }
});

test("a study on triangles opens without a refusal", async ({ lab }) => {
  await lab.open("preset=diocotron&cells=10&end_time=0.1&view=study");
  expect((await lab.study()).rows).toHaveLength(3);
  await expect(lab.alert).toBeHidden();
});
