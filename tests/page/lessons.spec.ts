/** Each lesson's experiments, run from its own buttons, bear out the figures in its text. */

import { expect, expectNear, type Laboratory, test } from "./laboratory.ts";

async function begin(lab: Laboratory, title: string, ...claims: string[]): Promise<void> {
  await lab.openPaused("preset=advection");
  await lab.press("Lessons");
  await lab.press(new RegExp(title));
  for (const claim of claims) await expect(lab.page.locator("#lesson")).toContainText(claim);
  await expect(lab.output("steps")).toHaveText("0");
}

const results = (lab: Laboratory) => lab.page.locator(".experiment output");

async function setUp(lab: Laboratory, experiment: string): Promise<void> {
  const changing = lab.page.evaluate(
    () => new Promise((done) => addEventListener("hashchange", () => done(0))),
  );
  await lab.press(experiment);
  await changing;
  await lab.settled();
}

async function perform(lab: Laboratory, experiment: string): Promise<void> {
  await setUp(lab, experiment);
  await lab.set("view.speed", "max");
  await lab.finished();
}

test("the lessons run from upwind to ELDG @main", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&view.lesson=limiters");
  await expect(page.locator("#lesson-list strong")).toContainText([
    "1. Numerical diffusion",
    "2. Von Neumann",
    "3. Limiters",
    "4. What a DG",
    "6. Following the flow",
    "8. Curved paths",
  ]);
  await lab.press("Next lesson");
  await expect(page.locator("#lesson h2")).toHaveText("4. What a DG solution is");
});

test("numerical diffusion and dispersion", async ({ lab }) => {
  await begin(lab, "Numerical diffusion", "61% of its height", "99% of its height", "more than 20%");
  for (const wave of ["square", "sine"])
    for (const scheme of ["Upwind", "Lax–Wendroff"]) await perform(lab, `${scheme} on a ${wave} wave`);
  await expect(results(lab)).toHaveText([
    /between 0\.00 and 1\.00, and a jump is 1\d cells/,
    /between -0\.2\d and 1\.2[1-9], and a jump is \d cells/,
    /is (60\.[5-9]|61\.[0-4])\d*%/,
    /is 99\.\d+%/,
  ]);
});

test("von Neumann's analysis", async ({ lab }) => {
  await begin(lab, "Von Neumann", "|1 − 2c| and |1 − 2c²|", "factor is 1.42");
  for (const analysis of ["Upwind at CFL 0.5", "Lax–Wendroff at CFL 0.8", "Lax–Wendroff at CFL 1.1"])
    await setUp(lab, analysis);
  await perform(lab, "Run a square wave at CFL 1.1");
  await expect(results(lab)).toHaveText([/by 0\.00$/, /by 0\.28$/, /by 1\.42$/, /^blew up at t = [01]\./]);
});

test("limiters", async ({ lab }) => {
  await begin(
    lab,
    "Limiters",
    "between 0 and 1",
    "less than half as wide",
    "flat tops",
    "over 100 times smaller",
  );
  await perform(lab, "Minmod on a square wave");
  await perform(lab, "Superbee on a square wave");
  await perform(lab, "Superbee on a sine wave, for 20 laps");
  const wave = (await lab.saveCsv("Field (CSV)")).numbers("u");
  const top = wave.filter((value) => value > 0.99 * Math.max(...wave));
  expect(top.length, "a sine has 2 or 3 of its 50 cells within 1% of its crest").toBeGreaterThan(5);
  await perform(lab, "Race superbee and ELDG on the sine wave");
  const [minmod, superbee, sine, race] = (await results(lab).allTextContents()).map(
    (text) => text.match(/-?\d[\d.]*/g)?.map(Number) ?? [],
  );
  for (const limited of [minmod, superbee]) expect(limited?.slice(0, 2)).toEqual([0, 1]);
  expect(superbee?.[2]).toBeLessThan(Number(minmod?.[2]) / 2);
  expect(sine?.[0], "a flat top has the larger mean square").toBeGreaterThan(101);
  expect(race?.[0]).toBeGreaterThan(100);
  expect(await lab.figure("right_unknowns")).toBe(await lab.figure("left_unknowns"));
});

test("what a DG solution is", async ({ lab, page }) => {
  await begin(lab, "What a DG solution is", "a factor of 8", "over 30 times smaller");
  await page.getByLabel("About 4").check();
  const errors = [];
  for (const experiment of ["Constants on 24 cells", "Parabolas on 8 cells", "Parabolas on 16 cells"]) {
    await perform(lab, experiment);
    errors.push(await lab.figure("linf"));
  }
  const [constants = NaN, coarse = NaN, fine = NaN] = errors;
  expect(constants / coarse).toBeGreaterThan(30);
  expectNear(coarse / fine, 8, 0.1);
  await expect(page.locator(".experiment output")).toHaveText(
    errors.map((error) => `error ${error.toExponential(2)}`),
  );
  await expect(page.locator(".experiment [aria-current=true]")).toHaveText("Parabolas on 16 cells");
  await lab.set("cells", "5");
  await lab.finished();
  await expect(page.locator(".experiment [aria-current=true]"), "it is another run now").toHaveCount(0);
  await expect(page.locator(".experiment output").last()).toHaveText(`error ${fine.toExponential(2)}`);
  await page.getByText("Explanation").click();
  await expect(page.getByText("Not what you predicted. About 8.")).toBeVisible();
});

test("the CFL limit @main", async ({ lab }) => {
  await begin(lab, "The CFL limit", "0.2 for parabolas", "less than 10%");
  await perform(lab, "Run at CFL 0.3");
  await expect(lab.alert).toContainText("unstable");
  await perform(lab, "Run at CFL 0.2");
  expect(await lab.figure("linf")).toBeLessThan(1e-4);
  await setUp(lab, "Sweep the CFL number");
  const errors = (await lab.study()).texts("L1 error");
  expectNear(Number(errors[3]), Number(errors[0]), 0.1);
  expect(errors.slice(4)).toEqual(["unstable", "unstable"]);
  await expect(results(lab)).toHaveText([/^error \d/, /^blew up at t = \d/, "unstable from CFL 0.25"]);
});

test("following the flow", async ({ lab }) => {
  await begin(lab, "Following the flow", "over 15 times", "the gain doubles");
  await setUp(lab, "One step, on a mesh at rest");
  await expect(lab.output("follow")).toHaveText("0");
  const limits = async (mesh: string) => {
    const shown = async (scheme: string) => {
      await setUp(lab, `${scheme}'s largest stable Δt on ${mesh}`);
      const result = lab.page.locator(".experiment:has([aria-current=true]) output");
      return Number((await result.innerText()).split("= ")[1]);
    };
    return { eldg: await shown("ELDG"), rkdg: await shown("RKDG") };
  };
  const [coarse, fine] = [await limits("40×40"), await limits("160×160")];
  expectNear(fine.rkdg / coarse.rkdg, 0.25, 0.05);
  expectNear(fine.eldg / coarse.eldg, 0.5, 0.1);
  expect(coarse.eldg / coarse.rkdg).toBeGreaterThan(15);
});

test("curved paths", async ({ lab }) => {
  await begin(lab, "Curved paths", "over 100 times less", "within 10% of that at CFL 2");
  await setUp(lab, "Look at one corner's paths");
  expect((await lab.figure("leftover_straight")) / (await lab.figure("leftover_curved"))).toBeGreaterThan(
    100,
  );
  expect(await lab.words()).toEqual(
    expect.arrayContaining(["straight", "curved", "true", "relative velocity"]),
  );
  await perform(lab, "Curved paths at CFL 2");
  const short = await lab.figure("linf");
  await perform(lab, "Curved paths at CFL 10");
  expectNear(await lab.figure("linf"), short, 0.1);
  await perform(lab, "Straight paths at CFL 10");
  await expect(results(lab).nth(2)).toHaveText(/^blew up/);
});

test("upstream cells and conservation", async ({ lab }) => {
  await begin(lab, "Upstream cells", "above 1e-2", "less than 1e-13");
  await setUp(lab, "Look at one upstream cell");
  expect(await lab.figure("overlaps")).toBeGreaterThan(2);
  await perform(lab, "Run on this coarse mesh");
  expect(await lab.figure("linf")).toBeGreaterThan(1e-2);
  expect(Math.abs(await lab.figure("mass_drift"))).toBeLessThan(1e-13);
});

test("Landau damping and reversibility", async ({ lab }) => {
  await begin(lab, "Landau damping", "exp(−0.153 t)", "within 1%");
  await perform(lab, "Watch the field fade");
  const history = await lab.saveCsv("History (CSV)");
  const [times, field] = [history.numbers("time"), history.numbers("field_x_l2")];
  const peaks = field.flatMap((value, row) =>
    value > Number(field[row - 1]) && value > Number(field[row + 1])
      ? [{ time: Number(times[row]), value }]
      : [],
  );
  const [early, late] = [peaks[1], peaks.at(-1)];
  if (!early || !late) throw new Error("the field has no peaks");
  expectNear(Math.log(late.value / early.value) / (late.time - early.time), -0.153, 0.02);
  await perform(lab, "Reverse at t = 20");
  expectNear((await lab.saveCsv("History (CSV)")).ratio("field_x_l2"), 1, 0.01);
  await expect(results(lab)).toHaveText([/rate -0\.15[2-5]$/, /returns to (99|100)/]);
});

test("shear instability and invariants", async ({ lab }) => {
  await begin(lab, "Shear instability", "over 10%", "under 1%", "kept to 0.1%");
  await perform(lab, "Let the layer roll up");
  const rolled = await lab.saveCsv("History (CSV)");
  expect(rolled.ratio("enstrophy")).toBeLessThan(0.9);
  expectNear(rolled.ratio("energy"), 1, 0.01);
  await perform(lab, "Try a ripple too short to grow");
  expectNear((await lab.saveCsv("History (CSV)")).ratio("enstrophy"), 1, 0.001);
});

test("advection against diffusion", async ({ lab }) => {
  await begin(lab, "Advection against diffusion", "0.1, then 0.01", "doubling both changes nothing");
  for (const experiment of [
    "A flow, with ν = 0.1",
    "The same flow, with ν = 0.01",
    "Twice the flow, with ν = 0.2",
  ]) {
    await perform(lab, experiment);
    await expect(lab.page.locator("#notices")).toHaveText("");
  }
  await expect(results(lab)).toHaveText([0.1, 0.01, 0.1].map((width) => `the layer is ${width} thick`));
});

test("why shocks form, and how fast they move", async ({ lab }) => {
  await begin(lab, "Why shocks form", "to x = 1 by t = 2");
  await perform(lab, "Let a smooth wave break");
  await setUp(lab, "Look inside a step at its shock");
  expect(await lab.words()).toContain("ending in a shock");
  await perform(lab, "A jump from 1 down to 0");
  await perform(lab, "A jump from 0 up to 1");
  await expect(results(lab)).toHaveText([
    /to 1\.4\d$/,
    /is [3-9][.\d]* cells wide/,
    /x = (0\.9[7-9]|1\.0[0-3])$/,
    /x = 0\.(4[7-9]|5[0-3]), ¾ at 1\.(4[7-9]|5[0-3])$/,
  ]);
});

test("the Riemann problem", async ({ lab }) => {
  await begin(lab, "The Riemann problem", "A gas has three");
  for (const experiment of [
    "Burst the membrane",
    "Give both sides the same pressure",
    "Break a dam of water instead",
  ])
    await perform(lab, experiment);
  await expect(results(lab)).toHaveText([
    /v = 0\.93 and p = 0\.30$/,
    /v = 0\.00 and p = 1\.00$/,
    /is 0\.51$/,
  ]);
});

test("a lesson opens at its start even if a run was playing, with its words before its buttons", async ({
  lab,
  page,
}) => {
  await lab.open("preset=advection&cfl=1&end_time=1e6&view.speed=max");
  await lab.press("Lessons");
  await lab.press(/Following the flow/);
  await expect(page.locator("#lesson")).toContainText(
    /Terms\..*characteristic is.*Predict\..*Try\..*drag the slider.*One step, on/,
  );
  await lab.settled();
  await expect(lab.output("steps")).toHaveText("0");
  await expect(page.locator("#play")).toHaveText("Play");
});

test("a result stays its experiment's, and outlasts a click on a chart and a reload", async ({
  lab,
  page,
}) => {
  await begin(lab, "Von Neumann");
  await page.getByLabel("All waves grow alike").check();
  await setUp(lab, "Lax–Wendroff at CFL 0.8");
  await page.locator("#wave-cfl").fill("1.1");
  await expect.poll(async () => (await lab.words()).join()).toContain("CFL 1.1");
  await lab.canvas.click({ position: { x: 200, y: 150 } });
  await expect(page.locator("#title")).toHaveText(/A wave/);
  await expect(page).toHaveURL(/A%20wave/);
  await page.reload();
  await expect(results(lab)).toHaveText(["", /by 0\.28$/, "", ""]);
  await expect(page.getByLabel("All waves grow alike")).toBeChecked();
});

test("another racer or another list leaves an experiment's result alone", async ({ lab, page }) => {
  for (const [lesson, experiment, key, value] of [
    ["The CFL limit", "Sweep the CFL number", "view.values", "0.1, 0.5"],
    ["Limiters", "Race superbee and ELDG on the sine wave", "view.rival.scheme", "upwind"],
  ] as const) {
    await begin(lab, lesson);
    await setUp(lab, experiment);
    await expect(results(lab).last()).not.toBeEmpty();
    const result = await results(lab).last().innerText();
    await lab.set(key, value);
    await (key === "view.values" ? lab.study() : lab.finished());
    await expect(page.locator(".experiment [aria-current=true]")).toHaveCount(0);
    await expect(results(lab).last()).toHaveText(result);
  }
});

test("a gallery card opens in its own view after a lesson, and in a tab that was clicked meanwhile", async ({
  lab,
  page,
}) => {
  const tab = page.locator("nav [aria-current=true]");
  const click = (...selectors: string[]) =>
    page.evaluate((all) => {
      for (const selector of all) document.querySelector<HTMLElement>(selector)?.click();
    }, selectors);
  for (const experiment of ["Run at CFL 0.3", "Sweep the CFL number"]) {
    await begin(lab, "The CFL limit");
    await setUp(lab, experiment);
    await lab.press("Close the lesson");
    await click("[data-preset=compression]");
    await expect(page.locator("#title")).toHaveText("Compression");
    await expect(tab).toHaveText("Explore");
    await expect(lab.control("view.speed")).toHaveValue("1");
  }
  // These clicks all come before the first has been answered.
  await click("[data-preset=advection]", "[data-mode=race]", "[data-preset=square-wave]");
  await expect(page.locator("#title")).toHaveText("Square wave");
  await expect(tab).toHaveText("Race");
  await click("[data-preset=advection-perturbed]", "[data-mode=explore]");
  await lab.settled();
  await expect(tab).toHaveText("Explore");
});
