/** The textbook schemes, and the study of what a step does to waves. */

import { expect, test } from "./laboratory.ts";

test("a textbook scheme races ELDG, and says why it blows up past its limit", async ({ lab }) => {
  await lab.openPaused("preset=square-wave&view=race&view.speed=max");
  await lab.set("view.rival.scheme", "lax-wendroff");
  await lab.press("Play");
  await lab.finished();
  expect((await lab.lettering()).map(({ text }) => text).join()).toMatch(/Lax–Wendroff · \d+ cells · CFL/);
  await lab.open("preset=square-wave&scheme=upwind&view.speed=max");
  await expect(lab.control("degree")).toBeHidden();
  await lab.set("cfl", "1.2");
  await expect(lab.alert).toContainText("beyond the limit of about 1 for upwind");
});

test("the study of waves finds the limit, and runs the wave that is clicked @main", async ({ lab, page }) => {
  const words = async () => (await lab.lettering()).map(({ text }) => text).join();
  await lab.openPaused("preset=advection&view=study");
  await lab.set("view.study", "waves");
  await lab.set("scheme", "rkdg");
  await expect(lab.output("wave_limit")).toHaveText("0.209");
  await lab.set("scheme", "superbee");
  await expect(page.locator("#wave-refusal")).toContainText("not linear");
  await lab.set("scheme", "lax-wendroff");
  await expect(lab.output("wave_limit")).toHaveText("1");
  await page.locator("#wave-cfl").fill("1.1");
  await expect.poll(words).toContain("CFL 1.1: unstable");
  await lab.set("view.wave_cfl", "0,8");
  await expect.poll(words).toContain("CFL 0.8: stable");

  await lab.canvas.click({ position: { x: 200, y: 150 } });
  await expect(page.locator("#title")).toHaveText(/A wave [\d.]+ cells long/);
  await expect(lab.control("cfl")).toHaveValue("0.8");
  await expect(lab.control("scheme")).toHaveValue("lax-wendroff");
});
