/** The way in: the first sentence, How it works, the words that explain themselves, and the gallery. */

import { expect, test } from "./laboratory.ts";

test("the first screen says what this is, and the picture is the largest thing on it", async ({
  lab,
  page,
}) => {
  for (const [width, height] of [
    [1920, 1080],
    [1366, 768],
    [390, 844],
  ] as const) {
    await page.setViewportSize({ width, height });
    await lab.arrive("view.paused=true");
    await expect(page.getByText("solved live in your browser")).toBeInViewport();
    await expect(lab.canvas).toBeInViewport({ ratio: 1 });
    const box = await lab.canvas.boundingBox();
    expect((Number(box?.width) * Number(box?.height)) / (width * height)).toBeGreaterThan(
      width > 400 ? 0.5 : 0.36,
    );
  }
});

test("How it works has live figures, from a cell's polynomial to the upstream cell, and names the paper", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=advection");
  await lab.press("How it works");
  const captions = page.locator("#how figcaption");
  await expect(captions).toHaveText([/error \d\.\d\de-1/, /^80 steps/, /Stable up to CFL \d/, /overlaps \d/]);
  const slider = (figure: string, name: string) => page.locator(`[data-figure=${figure}] [name=${name}]`);
  await slider("cells", "degree").fill("3");
  await slider("limit", "cfl").fill("0.35");
  await slider("follow", "follow").fill("0");
  await slider("upstream", "cfl").fill("0.2");
  await expect(captions).toHaveText([/error \d\.\d\de-[34]/, /^Blows up/, /CFL 0\.2/, /overlaps \d/]);
  // The last figure is drawn last, and its caption may be as it was.
  await expect.poll(() => lab.words("")).toContain("upstream cell");
  await expect(page.getByRole("link", { name: /An Eulerian-Lagrangian/ })).toHaveAttribute(
    "href",
    /2002\.02930/,
  );
  await expect(lab.output("steps"), "the run behind it is left alone").toHaveText("0");
});

test.describe("with a touch screen too", () => {
  test.use({ hasTouch: true });

  test("a term explains itself on hover, on focus and on touch", async ({ lab, page }) => {
    await lab.openPaused("preset=advection");
    const tip = page.getByRole("tooltip");
    await page.locator("aside [data-term=CFL]:visible").hover();
    await expect(tip).toContainText("how many cells");
    await page.keyboard.press("Escape");
    await expect(tip).toBeHidden();
    await page.locator(".figures [data-term=linf]").focus();
    await expect(page.locator(".figures [data-term=linf]")).toHaveAccessibleDescription(/largest difference/);
    await page.locator("aside [data-term=degree]").tap();
    await expect(tip).toContainText("P2 a parabola");
    await expect(tip).toBeInViewport({ ratio: 1 });
    await page.locator("#title").tap();
    await expect(tip).toBeHidden();
  });
});

test("every readout has a term, and every term an explanation", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&view.lesson=cfl");
  await expect(page.locator("label:has(output):not(:has(dfn))")).toHaveCount(0);
  const explained = await page.locator("[data-term]").evaluateAll((all: HTMLElement[]) =>
    all.map((word) => {
      word.dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
      return [word.dataset.term, document.querySelector("#tip")?.textContent?.length] as const;
    }),
  );
  expect(explained.filter(([, length = 0]) => length < 30)).toEqual([]);
  expect(explained.map(([name]) => name)).toEqual(
    expect.arrayContaining(["DG", "RKDG", "ELDG", "CFL", "degree"]),
  );
});

test("every preset's sliders say what they mean, in symbols, and it opens in its own view", async ({
  lab,
  page,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("preset=two-stream&cells=8");
  await expect(page.locator(".parameter .name")).toHaveText([/^εsize/, /^k/, /^v₀speed/]);
  const views: Record<string, string> = {};
  for (const name of await page
    .locator("#preset option")
    .evaluateAll((all: HTMLOptionElement[]) => all.map(({ value }) => value))) {
    await page.locator("#preset").selectOption(name);
    await lab.settled();
    await expect(lab.alert, name).toBeHidden();
    const meanings = await page
      .locator(".parameter .name")
      .evaluateAll((all) => all.map((one) => one.childNodes[1]?.textContent));
    expect(meanings, name).not.toContain("");
    views[name] = (await page.locator("#full-page").getAttribute("href"))?.split("done")[1] ?? "";
  }
  expect(views).toMatchObject({
    "advection-perturbed": "&view=inside",
    compression: "",
    swirl: "&view.streamlines=true",
    "landau-weak": "&view.ripple=true&view.plots=true",
  });
});

test("the gallery is grouped by subject, and swirl's caption promises no spiral", async ({ lab, page }) => {
  await lab.openPaused("preset=swirl&cells=8");
  await expect(page.locator("#summary")).not.toContainText("spiral");
  await lab.press("Gallery");
  const group = (heading: string) => page.locator(`#presets h3:has-text("${heading}") + ul`);
  await expect(group("Plasma waves")).toContainText(/Landau.*Two-stream/);
  await expect(group("Vortices")).toContainText(/Kelvin.*Shear layer/);
  await expect(group("Waves on a line")).toContainText("Square wave");
});
