/** Inside a step: what is drawn and said there comes from the solver's next step. */

import { expect, expectNear, inked, test } from "./laboratory.ts";

test("1D: the regions' sides cover the characteristics only where these are straight", async ({ lab }) => {
  const showing = async (fragment: string) => {
    await lab.open(`${fragment}&initial=1&exact=&cells=12&cfl=2&view=inside`);
    return inked(await lab.picture(), "orange");
  };
  const straight = await showing("preset=advection");
  expectNear(await lab.figure("step_size"), (2 * 2 * Math.PI) / 12, 0.01);
  expect(await showing("preset=advection&follow=0")).toBeGreaterThan(straight + 1500);
  expect(await showing("preset=compression")).toBeGreaterThan(straight + 500);
});

test("1D: a fine mesh is shown around the chosen cell", async ({ lab, page }) => {
  await lab.open("preset=compression&cells=5000&view=inside&view.point=0");
  const atTheEdge = await lab.picture();
  expect(inked(atTheEdge, "blue"), "25 sides, not a solid block").toBeLessThan(20_000);
  await page.mouse.click(...(await lab.spot(0.3, 0.8)));
  await lab.settled();
  expect((await lab.picture()).data.equals(atTheEdge.data)).toBe(false);
});

test("2D: a shift of one and a half cells each way overlaps four, and leaves nothing over", async ({
  lab,
}) => {
  await lab.open("preset=swirl&velocity=1,1&cells=16&cfl=3&view=inside");
  await expect(lab.output("overlaps")).toHaveText("4");
  expect(await lab.figure("leftover")).toBeLessThan(1e-12);
  await lab.slider("follow").fill("0");
  await expect(lab.output("overlaps")).toHaveText("1");
  await expect(lab.output("leftover")).toHaveText("1");
});

test("2D: a click chooses the cell, whose relative velocity is that of a rotation @main", async ({
  lab,
  page,
}) => {
  await lab.open("preset=rotation&cells=40&cfl=8&view=inside");
  const before = await lab.picture();
  const spot = await lab.spot(0.12, 0.3);
  const [x = NaN, y = NaN] = await lab.probe(spot);
  await page.mouse.click(...spot);
  await lab.settled();
  const [, chosenX, chosenY] = page.url().match(/view\.point=(.*),(.*)/) ?? [];
  expect(Math.hypot(Number(chosenX) - x, Number(chosenY) - y)).toBeLessThan(0.01);
  const after = await lab.picture();
  expect(after.data.equals(before.data)).toBe(false);
  for (const colour of ["blue", "orange", "red"] as const) expect(inked(after, colour)).toBeGreaterThan(50);
  // Over a step the velocity of a rotation turns through the angle Δt.
  expectNear(await lab.figure("leftover"), await lab.figure("step_size"), 0.15);
});

test("the stable step grows as the mesh follows the flow", async ({ lab }) => {
  await lab.openPaused("preset=rotation&scheme=eldg-st1&cells=40");
  await lab.press("Inside a step");
  const limits = [];
  for (const follow of ["0", "0.5", "1"]) {
    await lab.slider("follow").fill(follow);
    await lab.settled();
    await expect(lab.output("follow")).toHaveText(follow);
    limits.push(await lab.figure("stable_cfl"));
  }
  const [atRest = NaN, halfway, following] = limits;
  expectNear(atRest, 0.2, 0.25);
  expectNear(halfway, 2 * atRest, 0.15);
  // The prediction is a safe one, and the paper finds this case stable up to 9.
  expect(following).toBeGreaterThan(3);
  expect(following).toBeLessThan(9);
});

test("2D: the shares of every upstream cell add up to 100%", async ({ lab, page }) => {
  await lab.open("preset=swirl&cells=20&cfl=2&view=inside&view.point=-2,0.7");
  for (let cell = 0; cell < 16; cell++) {
    const shares = (await lab.words()).filter((word) => word.endsWith("%"));
    expect(
      shares.reduce((sum, share) => sum + (Number.parseInt(share, 10) || 0), 0),
      `${shares}`,
    ).toBe(100);
    await lab.canvas.focus();
    for (const _ of [1, 2]) await page.keyboard.press("ArrowRight");
    await lab.settled();
  }
});
