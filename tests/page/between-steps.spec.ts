/** A run of a few long steps plays smoothly, and is still the same run. */

import { expect, test } from "./laboratory.ts";

const FEW_STEPS = "preset=swirl&cells=32&scheme=eldg-curved&cfl=12";

test("moments between steps are shown, and leave the run as it would be", async ({ lab, page }) => {
  await lab.run(FEW_STEPS);
  const [steps, end] = [await lab.figure("steps"), await lab.saveCsv("Field (CSV)")];
  expect(steps).toBe(4);
  const marks = await page.locator("#progress").evaluate((bar) => bar.style.getPropertyValue("--steps"));
  expect(marks.split("var(--mark)")).toHaveLength(steps + 2);

  await lab.openPaused(FEW_STEPS);
  for (const fraction of [0.1, 0.2, 0.6]) {
    await lab.scrub(fraction);
    expect(await lab.figure("time")).toBeCloseTo(1.5 * fraction, 4);
  }
  await lab.press("Step");
  expect([await lab.figure("steps"), await lab.figure("time")]).toEqual([3, 1.125]);

  await lab.openPaused(FEW_STEPS);
  const times = await lab.output("time").evaluateHandle((output) => {
    const seen = new Set<string | null>();
    new MutationObserver(() => seen.add(output.textContent)).observe(output, {
      childList: true,
      subtree: true,
    });
    return seen;
  });
  await lab.press("Play");
  await lab.finished();
  expect(await times.evaluate((seen) => seen.size)).toBeGreaterThan(steps + 1);
  expect(await lab.saveCsv("Field (CSV)")).toEqual(end);
});

test("the scheme on screen stays when the CFL number changes", async ({ lab }) => {
  for (const [link, cfl, scheme] of [
    ["preset=swirl&cells=16", "3", "eldg-curved"],
    ["preset=swirl&cells=16&cfl=3", "auto", "eldg-st1"],
  ] as const) {
    await lab.openPaused(link);
    await expect(lab.control("scheme")).toHaveValue(scheme);
    await lab.set("cfl", cfl);
    await expect(lab.control("scheme")).toHaveValue(scheme);
    expect(lab.page.url()).toContain(`scheme=${scheme}`);
  }
});

test("a study of CFL numbers is of the scheme that is shown", async ({ lab }) => {
  await lab.openPaused("preset=swirl&cells=12&view=study&view.study=cfl&view.values=1");
  await expect(lab.control("scheme")).toHaveValue("eldg-st1");
  await lab.openPaused("preset=swirl&cells=12&view.study=cfl&view.values=1");
  await lab.press("Studies");
  await expect(lab.control("scheme")).toHaveValue("eldg-curved");
  expect(lab.page.url()).toContain("scheme=eldg-curved");
});
