/** The boxes: each accepts what it shows, and a refusal stays beside it until it is mended. */

import type { Locator } from "@playwright/test";
import { expect, type Laboratory, test } from "./laboratory.ts";

const SMALL = "preset=advection&cells=8";

/** The message that a box points to. */
async function messageOf(lab: Laboratory, box: Locator) {
  await expect(box).toHaveAttribute("aria-invalid", "true");
  return lab.page.locator(`.problem:has(#${await box.getAttribute("aria-describedby")})`);
}

/** Runs in the page. Enters each visible box's text, or else its placeholder, and gives what came of it. */
async function retypeAll(): Promise<{ count: number; faults: string[] }> {
  const one = <Found extends HTMLElement>(selector: string) => document.querySelector(selector) as Found;
  const scenario = () => one<HTMLTextAreaElement>("#scenario-text").value + one("#title").textContent;
  for (const section of document.querySelectorAll("aside details")) section.setAttribute("open", "");
  // Choosing a preset opens it afresh, and choosing the default form or scheme writes it into the scenario.
  const boxes = [
    ...document.querySelectorAll<HTMLInputElement>(
      "aside :is(input:not([type]), textarea, select):not(#preset, [data-key=form], [data-key=scheme])",
    ),
  ].filter((box) => box.checkVisibility());
  const [before, faults] = [scenario(), [] as string[]];
  for (const box of boxes) {
    // The new slider's placeholder is no name.
    if (box.id !== "new-parameter") box.value ||= box.placeholder ?? "";
    const entered = `${box.dataset.key ?? box.dataset.view ?? box.id} = ${box.value}`;
    for (const type of ["input", "change"]) box.dispatchEvent(new Event(type, { bubbles: true }));
    if (box.id === "scenario-text") one("#apply-text").click();
    do await new Promise((resolve) => setTimeout(resolve));
    while (one("#stage").ariaBusy === "true");
    const refusal = one("#problem").textContent;
    if (refusal || scenario() !== before) faults.push(`${entered}: ${refusal || scenario()}`);
  }
  return { count: boxes.length, faults };
}

test("every box accepts what it shows, in each blank problem and a preset of each model", async ({
  lab,
  page,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open(SMALL);
  async function check(name: string): Promise<void> {
    await lab.set("cells", await lab.control("cells").inputValue());
    await expect(lab.alert, name).toBeHidden();
    await lab.set("cells", "12");
    const { count, faults } = await page.evaluate(retypeAll);
    expect(faults, name).toEqual([]);
    expect(count, name).toBeGreaterThan(15);
  }
  const blanks = await page.locator("#blanks button").all();
  expect(blanks.length).toBeGreaterThanOrEqual(7);
  for (const blank of blanks) {
    await blank.dispatchEvent("click");
    await lab.settled();
    await check(await blank.innerText());
  }
  const presets = [
    "advection-perturbed",
    "chimney",
    "two-stream",
    "kelvin-helmholtz",
    "vortex-wall",
    "convection",
    "dyed-shear",
    "traffic-light",
  ];
  for (const preset of presets) {
    await page.locator("#preset").selectOption(preset);
    await lab.settled();
    await check(preset);
  }
  await lab.press("Race");
  await check("a race");
});

test("a range is changed in 1D, and the boundary value goes with the last side that takes it", async ({
  lab,
}) => {
  await lab.openPaused("domain=0,1&velocity=1&initial=0&cells=8&cfl=2");
  await lab.set("domain[0]", "0, 2");
  await expect(lab.page).toHaveURL(/domain=\(0,2\)/);
  await lab.set("cfl", "");
  await expect(lab.control("cfl")).toHaveValue("");
  await expect(lab.page).not.toHaveURL(/cfl=2/);
  await expect(lab.control("boundary_value")).toBeHidden();
  await lab.set("boundary[0].low", "open");
  await lab.set("boundary_value", "1");
  await lab.set("boundary[0].low", "periodic");
  await expect(lab.control("boundary_value")).toBeHidden();
  await expect(lab.alert).toBeHidden();
  await lab.press("Undo");
  await expect(lab.control("boundary_value")).toHaveValue("1");
});

test("each refusal stays under its own box through other changes, and goes when mended", async ({
  lab,
  page,
}) => {
  await lab.openPaused(SMALL);
  await lab.set("initial", "A sin(x)");
  await lab.set("cfl", "-1");
  await lab.set("view.fit", "soon");
  await lab.set("cells", "10");
  await expect(page).toHaveURL(/cells=10/);
  for (const [key, cause] of [
    ["initial", "Make A a slider"],
    ["cfl", "positive"],
    ["view.fit", "two times"],
  ] as const) {
    const message = await messageOf(lab, lab.control(key));
    await expect(message).toContainText(cause);
    const [box, words] = [await lab.control(key).boundingBox(), await message.boundingBox()];
    expect(Math.abs(Number(words?.y) - Number(box?.y) - Number(box?.height)), key).toBeLessThan(15);
  }
  await lab.press("Make A a slider");
  await expect(lab.control("initial")).not.toHaveAttribute("aria-invalid");
  await lab.set("view.fit", "");
  await expect(lab.alert).toContainText("positive");
  await lab.set("cfl", "2");
  await expect(page.locator("aside .problem, [aria-invalid]")).toHaveCount(0);

  await page.getByText("The scenario as text").click();
  const text = page.locator("#scenario-text");
  await text.fill('{ "preset": "swril" }');
  await lab.press("Apply");
  await lab.set("cells", "12");
  await expect(text).toHaveValue('{ "preset": "swril" }');
  await expect(await messageOf(lab, text)).toContainText("swirl");
});

test("a new slider overwrites nothing, and its refusal goes with its text", async ({ lab, page }) => {
  await lab.openPaused("preset=two-stream&cells=8&parameters.v0=2.5");
  const box = page.getByLabel("New slider");
  for (const [name, cause] of [
    ["v0", "already a slider"],
    ["V0", "too like"],
    ["2x", "2x"],
  ] as const) {
    await box.fill(name);
    await box.press("Enter");
    await expect(lab.alert).toContainText(cause);
    await expect(lab.control("parameters.v0")).toHaveValue("2.5");
  }
  await box.fill("");
  await expect(lab.alert).toBeHidden();

  // A plain number gets its slider back.
  await lab.press("Remove v0");
  await box.fill("v0");
  await box.press("Enter");
  await expect(lab.slider("parameters.v0")).toHaveValue("2.5");
  await expect(box).toHaveValue("");
});

test("a race's right side is tried again too, and gives up what the next problem cannot take", async ({
  lab,
  page,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  const race = "preset=two-stream&cells=8&view=race&view.rival.scheme=sldg-split&view.rival.degree=1";
  await lab.open(race);
  await lab.set("view.rival.cells", "6N");
  await lab.press("Make N a slider");
  await expect(lab.alert).toBeHidden();
  expect((await lab.words()).join()).toContain("SLDG, split · P1 · 6×6");

  await page.locator("#preset").selectOption("swirl");
  await expect(page.locator("#title")).toHaveText("Swirl");
  await expect(lab.control("view.rival.scheme")).toHaveValue("rkdg");
  await expect(lab.control("view.rival.cells")).toHaveValue("");
  await expect(lab.control("view.rival.degree")).toHaveValue("1");

  await page.evaluate(
    (link) => location.assign(link),
    `#${race}&view.rival.cells=6,8&view.rival.limiter=positive`,
  );
  await expect(lab.control("view.rival.cells")).toHaveValue("6,8");
  await lab.press("Explore");
  await page.locator("#preset").selectOption("advection");
  await lab.press("Race");
  expect((await lab.words()).join()).toContain("RKDG · P1 · 40 cells · CFL auto,");
  await expect(lab.alert).toBeHidden();
});
