/** What a visitor arrives at: a newly chosen problem or view, a reopened state, and the page in a sandboxed frame. */

import type { Page } from "@playwright/test";
import { expect, test } from "./laboratory.ts";

test("a new view or problem comes into view, and what is hidden does not show", async ({ lab, page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open("preset=advection&cells=8&view.values=4,8");
  const scrollDown = () => page.getByText("The scenario as text").scrollIntoViewIfNeeded();
  for (const [view, heading] of [
    ["Inside a step", "Inside a step"],
    ["Race", "Race"],
    ["Studies", "Study"],
  ] as const) {
    await scrollDown();
    await lab.press(view);
    await expect(page.getByRole("heading", { name: heading, exact: true })).toBeInViewport();
    await expect(page.locator("[hidden]").filter({ visible: true })).toHaveCount(0);
  }
  await expect(page.locator("#layers")).toBeHidden();
  await lab.press("Explore");
  await scrollDown();
  await page.locator("[data-preset=compression]").dispatchEvent("click");
  await expect(lab.slider("parameters.a")).toBeInViewport();

  await page.setViewportSize({ width: 390, height: 844 });
  await scrollDown();
  await expect(lab.canvas).not.toBeInViewport();
  await page.locator("#preset").selectOption("square-wave");
  await expect(lab.canvas).toBeInViewport({ ratio: 0.99 });
  await expect(page.locator("#title")).toBeInViewport();
});

test("a reopened state is at rest, with its title, its view and its changes since the start", async ({
  lab,
  page,
}) => {
  // By its keys alone, this could as well be the strong preset.
  await lab.open(
    "preset=landau-weak&parameters.epsilon=0.3&cells=8&cfl=2&view.plots=true&view.log=true&view.time=8",
  );
  const changes = async () => {
    // The charts are read by pointing at them, here just past the last moment.
    const [x, y] = await lab.placeOf("Relative change since the start");
    await page.mouse.move(x + 80, y + 60);
    await expect(lab.output("probe")).toContainText("L2");
    return lab.output("probe").textContent();
  };
  const [time, title, before] = [await lab.figure("time"), await page.title(), await changes()];
  const { name, buffer } = await lab.save("State (NPZ)");

  await lab.open("preset=swirl&cells=4&view=race&view.contours=true");
  await lab.pick(name, buffer);
  await expect(page).toHaveTitle(title);
  await lab.settled();
  await expect(page.locator("#play")).toHaveText("Play");
  expect(await lab.figure("time")).toBe(time);
  await expect(page.locator("#parameters")).toContainText("size of the first ripple");
  await expect(page).toHaveURL(/done&view.log=true&view.plots=true$/);
  expect(await changes()).toBe(before);
  await lab.press("Share");
  await expect(page.getByLabel("Open at this moment")).toBeEnabled();
});

test("a painted state offers no link to its moment, and an old one opens at rest", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&cells=8");
  await lab.drag(await lab.spot(0.4, 0.5), await lab.spot(0.5, 0.5));
  const { name, buffer } = await lab.save("State (NPZ)");
  // Without what the page added, it is as the command line writes it.
  const plain = Buffer.from(buffer.toString("latin1").replaceAll("page.npy", "else.npy"), "latin1");
  for (const file of [buffer, plain]) {
    await page.locator("#preset").selectOption("compression");
    await lab.press("Inside a step");
    await lab.pick(name, file);
    await expect(page.locator("#title")).toHaveText("Advection");
    await expect(page.locator("[data-mode=explore]")).toHaveAttribute("aria-current", "true");
    await lab.press("Share");
    await expect(page.getByLabel("Open at this moment")).toBeDisabled();
    await lab.press("Close");
    await expect(page.locator("#play")).toHaveText("Play");
  }
});

async function sandboxed(page: Page, allowed: string) {
  const src = "./#preset=advection&cells=8&view.speed=max";
  const body = `<link rel="icon" href="data:,"><iframe sandbox="${allowed}" src="${src}" width="1200" height="760"></iframe>`;
  await page.route("**/course.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto("course.html");
  return page.frameLocator("iframe");
}

for (const allowed of ["allow-scripts allow-same-origin", "allow-scripts"]) {
  test(`with only ${allowed}, a frame runs, closes dialogs, and says what it lacks`, async ({ page }) => {
    const frame = await sandboxed(page, allowed);
    await expect(frame.locator("body")).toHaveAttribute("data-loaded");
    await expect(frame.locator("output[name=time]")).toHaveText("3.14159");
    await frame.getByRole("button", { name: "Share" }).click();
    await frame.getByRole("button", { name: "Scenario (JSON)" }).click();
    await expect(frame.getByText("allow-downloads")).toBeVisible();
    await frame.getByRole("button", { name: "Close" }).click();
    await frame.getByRole("button", { name: "How it works" }).click();
    await frame.getByRole("link", { name: "An Eulerian" }).click();
    await expect(frame.getByText("allow-popups")).toBeVisible();
    await frame.getByRole("button", { name: "Close" }).click();
    await expect(frame.locator("dialog[open]")).toHaveCount(0);
  });
}

test("a frame without scripts says so", async ({ page }) => {
  const frame = await sandboxed(page, "");
  await expect(frame.locator("noscript p")).toBeInViewport();
  await expect(frame.locator("noscript p")).toContainText("allow-scripts");
});
