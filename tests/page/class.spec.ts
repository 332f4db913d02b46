/** For a class: a question in a link, embeds, and the presentation mode. */

import type { Page } from "@playwright/test";
import { expect, test } from "./laboratory.ts";

/** Opens a long course page with this code far down it. */
async function embed(page: Page, code: string) {
  const body = `<link rel="icon" href="data:,"><div style="height: 3000px"></div>${code}`;
  await page.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto("course.html");
  return page.frameLocator("iframe");
}

test("a title and a question travel in the link and in files, as text, and do not restart the run", async ({
  lab,
  page,
}) => {
  const [title, note] = [
    "<b id=bold>Week 3</b> & more",
    "Why is 50% of #2 lost?\n<img src=x onerror=alert(1)> é+ü",
  ];
  await lab.run("preset=advection");
  await lab.press("Share");
  await page.getByLabel("Title").fill(title);
  await page.getByLabel("A note or a question").fill(note);
  await page.getByLabel("Link to this scenario").click();
  await lab.settled();
  await expect(lab.output("time")).toHaveText("3.14159");
  const link = await page.getByLabel("Link to this scenario").inputValue();
  await page.keyboard.press("Escape");
  const { buffer } = await lab.save("State (NPZ)");

  async function expectShown(): Promise<void> {
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
    await expect(page.locator("#note")).toHaveJSProperty("innerText", note);
    await expect(page).toHaveTitle(`${title} · eldg`);
    await expect(page.locator("#bold, main img")).toHaveCount(0);
  }
  await lab.open(new URL(link).hash.slice(1));
  await expectShown();
  await lab.openPaused("preset=compression");
  await lab.pick("week.npz", buffer);
  await expectShown();
});

test("an embed keeps its sliders and its lesson, and stays an embed through an experiment", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=advection&view.lesson=dg");
  await lab.press("Share");
  await page.getByLabel("With its sliders").check();
  const frame = await embed(page, await page.getByLabel("Embed in a page").inputValue());
  await frame.getByRole("button", { name: "Parabolas on 8 cells" }).click();
  await expect(frame.locator(".experiment output").nth(1)).toContainText("error");
  await frame.getByRole("slider", { name: "c, speed" }).fill("-1");
  await expect(frame.getByLabel("Value of c")).toHaveValue("-1");
  await expect(frame.locator("header")).toBeHidden();
  await expect(frame.locator("[data-key=cells]")).toBeHidden();
});

test("an embed's notice and its lesson do not scroll the page that holds it", async ({ page, lab: _ }) => {
  const fragment =
    "preset=advection&scheme=rkdg&cfl=1&view.embed=true&view.embed_lesson=true&view.lesson=cfl";
  const frame = await embed(page, `<iframe src="./#${fragment}" width="900" height="560"></iframe>`);
  await expect(frame.getByRole("alert")).toContainText("unstable");
  await expect(frame.locator("#lesson h2")).toBeVisible();
  expect(await page.evaluate(() => scrollY)).toBe(0);
});

test("a presentation fills the screen with the picture and larger type, and keeps the sliders", async ({
  lab,
  page,
}) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  await lab.openPaused("preset=two-stream&cells=16");
  const typeSize = () =>
    lab.canvas.evaluate((canvas) => Number.parseFloat(getComputedStyle(canvas).fontSize));
  const before = await typeSize();
  await lab.press("Present");
  await expect.poll(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(true);
  await expect(page.locator("header")).toBeHidden();
  expect((await lab.canvas.boundingBox())?.width).toBeGreaterThan(1650);
  expect(await typeSize()).toBeGreaterThan(1.3 * before);
  await expect(lab.slider("parameters.v0")).toBeInViewport();
  await page.keyboard.press("Escape");
  await expect(page.locator("header")).toBeVisible();
});
