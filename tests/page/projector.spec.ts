/** The page on a projector and on a phone. */

import { expect, inked, type Laboratory, test } from "./laboratory.ts";

const UNSTABLE =
  "preset=square-wave&view=race&view.rival.scheme=upwind&view.rival2.scheme=lax-wendroff&view.rival2.cfl=1.2&view.rival3.scheme=mc";

/** The side of a square picture, from the ticks at its two ends. */
const side = async (lab: Laboratory) => (await lab.placeOf("-π", 1))[1] - (await lab.placeOf("π", 1))[1];

test("Present has larger type and a larger picture, on a projector of any size and on a phone", async ({
  lab,
  page,
}) => {
  for (const [width, height] of [
    [1440, 900],
    [1024, 768],
    [844, 390],
  ] as const) {
    await page.setViewportSize({ width, height });
    const measure = async (view: string) => {
      await lab.arrive(`preset=swirl&cells=32&view.paused=true${view}`);
      await expect(page.locator("#play")).toBeInViewport({ ratio: 1 });
      await page.locator("#play").click({ trial: true });
      const type = await lab.canvas.evaluate((canvas) =>
        Number.parseFloat(getComputedStyle(canvas).fontSize),
      );
      return { type, side: await side(lab) };
    };
    const [usual, presented] = [await measure(""), await measure("&view.present=true")];
    expect(usual.side, `${width}`).toBeGreaterThan(240);
    expect(presented.side, `${width}`).toBeGreaterThan(usual.side);
    expect(presented.type / usual.type, `${width}`).toBeGreaterThan(height > 500 ? 1.2 : 1.1);
  }
  await page.setViewportSize({ width: 390, height: 844 });
  await lab.arrive("preset=advection&view.paused=true");
  await expect(page.locator("#present")).toBeInViewport({ ratio: 1 });
});

test("Present draws thicker lines, and has a slider for each racer's CFL number", async ({ lab, page }) => {
  const level = "domain=0,1&velocity=1&initial=1&cells=2&view.paused=true";
  const thickness = async (view: string) => {
    await lab.arrive(level + view);
    const picture = await lab.picture();
    return inked(picture, "blue") / picture.width;
  };
  expect(await thickness("&view.present=true")).toBeGreaterThan(1.3 * (await thickness("")));

  await lab.arrive(
    "preset=square-wave&view=race&view.rival.scheme=lax-wendroff&view.present=true&view.speed=max",
  );
  const slider = page.getByRole("slider", { name: "CFL of racer 2" });
  await expect(slider).toBeInViewport();
  await slider.fill("15");
  await expect(slider).toHaveAttribute("aria-valuetext", "1.2");
  await expect(lab.output("right_l1")).toHaveText("unstable");
  await page.getByRole("slider", { name: "CFL of racer 1" }).fill("17");
  await expect(page).toHaveURL(/&cfl=2&/);
});

test("an unstable racer has one banner, which leaves the plot its height on a laptop", async ({
  lab,
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 650 });
  await lab.run(UNSTABLE);
  await expect(page.locator("#notices p:visible")).toHaveText([/^Racer 3: .*unstable/]);
  expect((await lab.canvas.boundingBox())?.height).toBeGreaterThan(235);
});

test("a phone held sideways keeps its plots", async ({ lab, page }) => {
  await page.setViewportSize({ width: 844, height: 390 });
  await lab.arrive("preset=landau-weak&cells=8,32&view.plots=true&view.time=10");
  for (const [nth, title] of ["Electric field E, L2 norm", "Relative change since the start"].entries())
    expect((await lab.placeOf("t", nth))[1] - (await lab.placeOf(title))[1], title).toBeGreaterThan(200);
});

test("an intricate formula gives way to its name in the heading", async ({ lab, page }) => {
  const parts = () => page.locator("#equation math:visible").allTextContents();
  await lab.openPaused("preset=swirl&cells=4");
  await expect
    .poll(parts)
    .toEqual([
      expect.stringMatching(/=0$/),
      expect.stringMatching(/^𝐕\(x,y,t\)\sgiven$/),
      expect.stringMatching(/given$/),
    ]);
  await lab.openPaused("preset=turing&cells=4");
  await lab.set("source", "a/(1 + b/(1 + a^2))");
  await expect.poll(parts).toContainEqual(expect.stringMatching(/=νaΔa\+sa$/));
});
