/** The first screen, and what can be done from it with no manual. */

import { readFile } from "node:fs/promises";
import { expect, expectNear, test } from "./laboratory.ts";
import { Newcomer } from "./newcomer.ts";

const CONTROLS = ":is(button, input, select, textarea, summary, a[href]):visible";

test("the first screen has about 20 controls, and each of the others is one click away @main", async ({
  lab,
  page,
}) => {
  await page.setViewportSize({ width: 1440, height: 900 });
  await lab.arrive("view.paused=true");
  await expect(page.locator(CONTROLS)).toHaveCount(22);
  for (const control of await page.locator(CONTROLS).all()) await expect(control).toBeInViewport();
  for (const [group, control] of [
    ["More", lab.control("view.speed")],
    ["Change the problem", lab.control("parameters.nu")],
    ["Change the method", lab.control("limiter")],
    ["Change the picture", lab.control("view.streamlines")],
    ["Measure", lab.control("probes")],
    ["Check the accuracy", page.locator("#refine")],
  ] as const) {
    await expect(control).toBeHidden();
    await page.locator(CONTROLS, { hasText: group }).click();
    await expect(control).toBeVisible();
  }
  // A presentation has no groups, so it shows these beside the picture.
  await lab.press("Present");
  for (const control of [lab.control("view.streamlines"), lab.control("view.speed"), page.locator("#refine")])
    await expect(control).toBeInViewport();
});

test("on a phone, the picture, Play and a slider are on the first screen", async ({ lab, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await lab.arrive("view.paused=true");
  for (const part of [lab.canvas, page.locator("#play"), lab.slider("parameters.F")])
    await expect(part).toBeInViewport({ ratio: 1 });
});

test("four schemes are compared on a square wave, and shared @main", async ({ lab, page }) => {
  const user = new Newcomer(lab);
  await lab.arrive("");
  await user.click("Gallery");
  await user.click("Square wave");
  await user.click("Race");
  await user.choose("Racer 2", "Upwind");
  await user.choose("Add a scheme", "Lax–Wendroff");
  await user.choose("Add a scheme", "Superbee");
  await user.click("Share");
  await lab.run(await user.copyLink());
  expect(user.clicks).toBe(11);
  await expect(page.locator("#scores tbody th")).toHaveText([/^ELDG/, "Upwind", "Lax–Wendroff", "Superbee"]);
  expect(await lab.figure("fourth_l1")).toBeLessThan((await lab.figure("right_l1")) / 3);
});

test("the CFL number at which Lax–Wendroff goes unstable is found", async ({ lab }) => {
  const user = new Newcomer(lab);
  await lab.arrive("");
  await user.click("Gallery");
  await user.click("Advection");
  await user.click("Studies");
  await user.choose("What to measure", "Stability, wave by wave");
  await user.choose("Scheme", "Lax–Wendroff");
  await expect(lab.output("wave_limit")).toHaveText("1");
  await expect(lab.output("wave_limit")).toBeInViewport();
  expect(user.clicks).toBe(7);
});

test("the tutorial makes two species react, checks the answer and shares it @main", async ({ lab, page }) => {
  const user = new Newcomer(lab);
  const tutorial = await readFile("docs/tutorial.md", "utf8");
  await lab.arrive("");
  /** Does what the numbered steps under a heading say. */
  async function follow(heading: string): Promise<void> {
    const section = tutorial.split("\n## ").find((part) => part.startsWith(heading)) ?? "";
    const steps = section.match(/^\d+\. .*/gm)?.join(" ") ?? "";
    const acts = [...steps.matchAll(/[Cc]lick \*\*(.+?)\*\*|[Ss]et \*\*(.+?)\*\* to `(.+?)`/g)];
    expect(acts.length, heading).toBeGreaterThan(0);
    for (const [, words, label = "", text = ""] of acts)
      await (words ? user.click(words) : user.type(label, text));
  }
  async function expectEstimateAsQuoted(): Promise<string> {
    await expect(lab.output("estimate")).toHaveText(/^Error about/);
    const line = (await lab.output("estimate").textContent()) ?? "";
    expect(tutorial).toContain(`"${line}"`);
    return line;
  }

  await follow("Pose");
  await follow("Add a second");
  await expect(lab.alert).toBeHidden();
  const coarse = await expectEstimateAsQuoted();
  expect(user.clicks, "to two reacting species and their error").toBe(9);

  await follow("Check");
  expect(await expectEstimateAsQuoted()).not.toBe(coarse);
  await follow("Share");
  await lab.run(await user.copyLink());
  await expect(page.locator("#title")).toHaveText("Two species");
  await expect(lab.control("cells")).toHaveValue("80");
  // Along the flow u + c is constant and c is logistic. The peak starts at u = 1 and c = 0.1.
  expectNear(await lab.figure("max"), 1.1 / (1 + 10 * Math.exp(-5 * 1.1)), 0.005);
});
