/** The keyboard, assistive technology, reduced motion and small screens. */

import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, test } from "./laboratory.ts";

const VIEWS = [
  "preset=landau-weak&cells=16&view.plots=true&view.lesson=landau",
  "preset=swirl&cells=16&view=inside",
  "preset=swirl&cells=16&view=race",
  "preset=square-wave&view=race&view.rival.scheme=upwind&view.rival2.scheme=mc&view.rival3.scheme=weno5",
  "preset=advection&view=study",
  "preset=exchanger&scheme=rkdg&view=study&view.study=waves",
  "preset=nothing",
  "preset=rotation&cells=16&title=Turn&note=Why?&view.show=error&view.arrows=true&view.present=true",
  "preset=advection&view.embed=true&view.embed_sliders=true&view.embed_lesson=true&view.lesson=dg",
  "preset=advection&view.show=error",
];

async function expectAccessible(page: Page): Promise<void> {
  // Most of axe's time would go to listing what passes, and to a second page that merges the results of frames.
  const axe = new AxeBuilder({ page }).options({ resultTypes: ["violations"] }).setLegacyMode();
  const { violations } = await axe.analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`)).toEqual([]);
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
    "sideways overflow",
  ).toBe(0);
}

for (const [colorScheme, width, height] of [
  ["light", 1440, 900],
  ["dark", 390, 844],
] as const) {
  test.describe(`${colorScheme} at ${width}×${height}`, () => {
    test.use({ colorScheme, viewport: { width, height }, contextOptions: { reducedMotion: "reduce" } });

    test("axe finds no serious violation in any view or dialog", async ({ lab, page }) => {
      for (const view of VIEWS) {
        await lab.open(view);
        for (const summary of await page.locator("details:not([open]) > summary:visible").elementHandles()) {
          await summary.click();
        }
        await expectAccessible(page);
      }
      for (const dialog of [
        "Gallery",
        "Lessons",
        "New",
        "Share",
        "How it works",
        "What a formula can hold",
      ]) {
        await lab.press(dialog);
        await expectAccessible(page);
        await page.keyboard.press("Escape");
      }
    });
  });
}

test("under reduced motion the page starts paused", async ({ lab, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("preset=swirl&cells=16");
  await page.waitForTimeout(400);
  await expect(lab.output("steps")).toHaveText("0");
  await lab.press("Play");
  await expect(lab.output("time")).toHaveText("1.5");
});

test("the keyboard alone picks a preset, edits, steps, probes and chooses a cell", async ({ lab, page }) => {
  const { keyboard } = page;
  async function tabTo(selector: string): Promise<void> {
    for (let presses = 0; presses < 100; presses++) {
      if (await page.evaluate((wanted) => document.activeElement?.matches(wanted), selector)) return;
      await keyboard.press("Tab");
    }
    throw new Error(`Tab never reaches ${selector}`);
  }
  async function use(selector: string, ...keys: string[]): Promise<void> {
    await tabTo(selector);
    for (const key of keys) await keyboard.press(key);
    await lab.settled();
  }

  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.arrive("preset=advection");
  await use("[data-opens=gallery]", "Enter");
  await use("[data-preset=rotation]", "Enter");
  await use("[data-key='parameters.omega'][type=range]", "End");
  await expect(lab.control("parameters.omega")).toHaveValue("2");
  await use("#problem-group > summary", "Enter");
  await use("[data-key=initial]", "ControlOrMeta+a", "x", "Enter");
  await use("#picture", "ArrowRight", "ArrowRight", "ArrowUp");
  await expect(lab.output("probe")).toHaveText("x = 0.3142, y = 0.1571, u = 0.3142");
  await use("#step", "Enter");
  await expect(lab.output("steps")).toHaveText("1");
  await use("#progress", "ArrowRight", "ArrowRight", "ArrowLeft");
  await expect(lab.output("steps")).toHaveText("2");
  await use("#problem-group > summary", "Enter");
  await use("#picture-group > summary", "Enter");
  await use("[data-view=mesh]", "Space");
  await use("[data-show=error]", "Enter");
  await expect(page).toHaveURL(/view.show=error.*view.mesh=true/);
  await use("#undo", "Enter");
  await expect(lab.control("initial")).toHaveValue(/^if/);
  await use("#redo", "Enter");
  await use("[data-mode=inside]", "Enter");
  await use("#picture", "ArrowLeft");
  expect(page.url()).toContain("view.point=");
  await keyboard.press("Space");
  await expect.poll(() => lab.figure("steps")).toBeGreaterThan(2);
  await use("[data-mode=race]", "Enter");
  await use("#add-rival", "u");
  await expect(lab.control("view.rival2.scheme")).toHaveValue("upwind");
  await use("[data-view=equal_unknowns]", "Space");
  await use("[aria-label='Remove racer 2']", "Enter");
  await expect(page).toHaveURL(/view.rival.scheme=upwind&view.rival.cfl=auto&view.equal_unknowns=true/);
});

test.describe("on a phone", () => {
  test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 844 } });

  test("no field is small enough for iOS to zoom in on, and no list hides an option", async ({
    lab,
    page,
  }) => {
    await lab.openPaused("preset=swirl&cells=16&initial=x&view=race");
    const sizes = await page
      .locator("select, textarea, input:not([type])")
      .evaluateAll((all) => all.map((field) => Number.parseFloat(getComputedStyle(field).fontSize)));
    expect(sizes.length).toBeGreaterThan(30);
    expect(Math.min(...sizes)).toBeGreaterThanOrEqual(16);
    await expect(page.locator("#preset")).toContainText("Your own problem");
    await page.locator("#preset").selectOption("advection");
    await expect(page.locator("#preset")).not.toContainText("Your own problem");
    await expect(page.locator("option[hidden]")).toHaveCount(0);
  });
});
