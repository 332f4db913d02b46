/** Bad input, typed, linked or opened. */

import { expect, test } from "./laboratory.ts";

const LONG_RUN = "preset=advection&cfl=1&end_time=10000";

test("a bad entry is marked where it was typed, and the run goes on @main", async ({ lab, page }) => {
  await lab.open(LONG_RUN);
  const entries = [
    ["initial", "2 + sinx", /column 5.*sin/],
    ["velocity[0]", "sqrt(-1-x^2)", /finite/],
    ["cells", "0", /cells/],
    ["cells", "2000000", /limit|at most/],
    ["cfl", "1,000", /ambiguous/],
    ["domain[0]", "1, 0", /Range of x.*reversed/],
  ] as const;
  for (const [key, text, cause] of entries) {
    const before = await lab.figure("steps");
    await lab.set(key, text);
    await expect(lab.alert).toContainText(cause);
    await expect(lab.control(key)).toHaveAttribute("aria-invalid", "true");
    await expect(lab.control(key)).toHaveValue(text);
    await expect(page.locator("aside").getByRole("alert")).toBeInViewport();
    expect(await lab.figure("steps")).toBeGreaterThanOrEqual(before);
    await expect.poll(() => lab.figure("steps")).toBeGreaterThan(before);
  }
  await lab.set("initial", "cos(x)");
  await expect(lab.control("initial")).not.toHaveAttribute("aria-invalid");
  await expect(lab.control("cfl")).toHaveAttribute("aria-invalid", "true");
});

test("a velocity that is not periodic is taken up once the boundary is open", async ({ lab, page }) => {
  await lab.open("preset=advection");
  await lab.set("velocity[0]", "x");
  await expect(lab.alert).toContainText("open");
  await lab.set("boundary[0].low", "open");
  await expect(lab.alert).toBeHidden();
  await expect(page.locator("#equation")).toContainText("V=x");
});

test("a bad link names its fault, and leaves a working page @main", async ({ lab, page }) => {
  const links = [
    ["preset=swril", /swirl/],
    ["preset=swirl&degre=3", /degree/],
    ["eldg=1&preset=swirl&cel", /cut|truncat/],
    ["preset=swirl&version=99", /newer/],
    ["preset=swirl&cells=600", /512/],
    ["preset=swirl&view=rase", /race/],
    ["preset=swirl&view.colors=viridis", /view\.colors/],
  ] as const;
  await lab.open("preset=nothing");
  await expect(lab.alert).toContainText("nothing");
  for (const [link, cause] of links) {
    await page.evaluate((fragment) => location.assign(`#${fragment}&view.paused=true`), link);
    await expect(lab.alert).toContainText(cause);
  }
});

test("markup in a link or a file shows as text, and a damaged file is refused", async ({ lab, page }) => {
  const markup = "<b id=bold>x</b>";
  await lab.open(`preset=${encodeURIComponent(markup)}`);
  await expect(lab.alert).toContainText(markup);
  await lab.run("preset=advection");
  await lab.pick("marked.json", Buffer.from(JSON.stringify({ preset: "advection", scheme: markup })));
  await expect(lab.alert).toContainText(markup);
  await expect(page.locator("#bold")).toHaveCount(0);

  const { buffer } = await lab.save("State (NPZ)");
  await lab.pick("half.npz", buffer.subarray(0, buffer.length / 2));
  await expect(lab.alert).toContainText(/cut|truncat|damaged/);
  await expect(lab.output("time")).toHaveText("3.14159");
});

test("a bad span for the rate is marked, and names what is wanted", async ({ lab }) => {
  await lab.openPaused("preset=advection");
  await lab.set("view.fit", "30, 2");
  await expect(lab.alert).toContainText("the earlier first");
  await expect(lab.control("view.fit")).toHaveAttribute("aria-invalid", "true");
  await lab.set("view.fit", "0,5; 2");
  await expect(lab.alert).toBeHidden();
});

test("a refusal finds its box in a browser without checkVisibility", async ({ lab, page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(Element.prototype, "checkVisibility"));
  await lab.openPaused("preset=advection");
  await lab.set("cells", "0");
  await expect(page.locator("aside").getByRole("alert")).toContainText("cells");
});
