/** Building a problem from blank. */

import { expect, expectNear, test } from "./laboratory.ts";

test("a double gyre is built from blank, with sliders made from its unknown names @main", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=advection");
  await lab.press("New");
  await lab.press(/Transport in a plane/);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Your own problem");
  await lab.set("domain[0]", "0, 2");
  await lab.set("definitions", "sway = epsilon sin(omega t); f = x + sway x (x - 2)");
  await lab.press("Make ε a slider");
  await lab.press("Make ω a slider");
  await expect(lab.alert).toBeHidden();
  await lab.set("parameters.epsilon", "0");
  await lab.set("velocity[0]", "-sin(pi f) cos(pi y)");
  await lab.set("velocity[1]", "cos(pi f) sin(pi y) (1 + sway (2x - 2))");
  await expect(lab.control("definitions")).toHaveValue("sway = epsilon sin(omega t); f = x + sway x (x - 2)");
  await expect(lab.control("view.streamlines")).toBeChecked();

  // Each gyre keeps what it starts with.
  await lab.set("initial", "x < 1");
  await lab.set("cells", "32, 16");
  await lab.scrub(1);
  expectNear((await lab.probe(await lab.spot(0.3, 0.5)))[2], 1, 0.01);
  expect((await lab.probe(await lab.spot(0.7, 0.5)))[2]).toBeCloseTo(0, 2);
});

test("every blank problem runs", async ({ lab, page }) => {
  await lab.openPaused("preset=advection");
  const equations = new Set<string | null>();
  const blanks = page.locator("#blanks button");
  for (let blank = 0; blank < (await blanks.count()); blank++) {
    await lab.press("New");
    await blanks.nth(blank).click();
    await lab.settled();
    await expect.poll(() => lab.figure("steps")).toBeGreaterThan(0);
    await expect(page.locator("#notices")).toHaveText("");
    equations.add(await page.locator("#equation").textContent());
  }
  expect(equations.size).toBe(await blanks.count());
  expect(equations.size).toBeGreaterThanOrEqual(5);
});

test("a slider is removed, or kept as a number while a formula uses it", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&exact=");
  await lab.press("Remove c");
  await expect(lab.slider("parameters.c")).toHaveCount(0);
  await expect(lab.control("parameters.c")).toHaveValue("1");
  await lab.press("Remove c");
  await expect(lab.alert).toContainText("c is still used by “Velocity along x”");
  await lab.set("velocity[0]", "2");
  await lab.press("Remove c");
  await expect(page.locator(".parameter")).toHaveCount(0);
  await expect(lab.alert).toBeHidden();
});

test("a faulty definition is named, and kept in its box", async ({ lab }) => {
  await lab.openPaused("preset=advection");
  for (const [text, cause] of [
    ["r hypot(x, 1)", /is not a name, then =/],
    ["r = 1; r = 2", /defined twice/],
    ["p = q; q = p", /Definitions \([pq]\).*circular/],
  ] as const) {
    await lab.set("definitions", text);
    await expect(lab.alert).toContainText(cause);
    await expect(lab.control("definitions")).toHaveValue(text);
  }
  await lab.set("definitions", "");
  await expect(lab.alert).toBeHidden();
});

test("every entry in the list of functions is a formula that the solver takes", async ({ lab, page }) => {
  await lab.openPaused("preset=swirl&cells=4&velocity=0,0&domain=[[0.1,0.9],[0.1,0.9]]");
  await lab.press("What a formula can hold");
  const calls = await page.locator("#functions .calls code").allInnerTexts();
  await page.keyboard.press("Escape");
  expect(calls.length).toBeGreaterThan(40);
  await lab.set("initial", calls.map((call) => `(${call})`).join(" + "));
  await expect(lab.alert).toBeHidden();
  expect(await lab.figure("min")).toBeGreaterThan(10);
});
