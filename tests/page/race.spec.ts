import { countPixels, expect, inked, test } from "./laboratory.ts";

test("one click races RKDG against ELDG, level all the way, each as it runs alone", async ({ lab, page }) => {
  const problem = "preset=rotation&cells=32";
  await lab.openPaused(problem);
  await lab.press("Race");
  await expect(lab.control("view.rival.scheme")).toHaveValue("rkdg");
  for (let step = 1; step <= 3; step++) {
    await lab.press("Step");
    await expect(lab.output("left_steps")).toHaveText(String(step));
    expect(await lab.figure("right_time")).toBe(await lab.figure("left_time"));
  }
  await lab.set("view.speed", "max");
  await lab.press("Play");
  await lab.finished();
  const score = async (side: string) => [await lab.figure(`${side}steps`), await lab.figure(`${side}linf`)];
  const [left, right] = [await score("left_"), await score("right_")];
  expect(Number(right[0])).toBeGreaterThan(8 * Number(left[0]));
  await expect(lab.output("right_seconds")).toHaveText(/^(< 0\.1|0\.[1-9]\d*|[1-9][\d.]*)$/);
  expect(page.url()).toContain("view=race");

  await lab.run(problem);
  expect(await score("")).toEqual(left);
  await lab.run(`${problem}&scheme=rkdg`);
  expect(await score("")).toEqual(right);
});

test("a race keeps drawing when the right side needs many frames' time for one step of the left", async ({
  lab,
}) => {
  await lab.open(
    "preset=rotation&cells=48&view=race&view.rival.scheme=rkdg&view.rival.cfl=0.02&view.speed=max",
  );
  await expect.poll(() => lab.figure("left_steps")).toBeGreaterThan(1);
  await expect(lab.page.locator("#play")).toHaveText("Pause");
});

test("a race with no exact solution has its errors traced, at the common time", async ({ lab }) => {
  await lab.openPaused("preset=compression&exact=&cfl=1&view=race");
  await lab.press("Step");
  await expect(lab.output("right_linf")).toHaveText("–");
  await lab.press("Trace the true error");
  await expect(lab.output("right_linf")).toHaveText(/e-/);
  const traced = [await lab.figure("left_linf"), await lab.figure("right_linf")];
  await lab.openPaused("preset=compression&cfl=1&view=race");
  await lab.press("Step");
  expect([await lab.figure("left_linf"), await lab.figure("right_linf")]).toEqual(traced);
});

test("the right side takes settings of its own, and may lose by blowing up", async ({ lab }) => {
  await lab.run("preset=advection&cfl=1.5&view=race");
  await lab.set("view.rival.cells", "0");
  await expect(lab.alert).toContainText("Racer 2: Cells");
  await expect(lab.control("view.rival.cells")).toHaveAttribute("aria-invalid", "true");
  await lab.set("view.rival.cells", "20");
  await lab.set("view.rival.cfl", "1");
  await lab.finished();
  await expect(lab.alert).toContainText(/Racer 2: .*unstable/);
  await expect(lab.output("left_time")).toHaveText("3.14159");
  expect(await lab.figure("right_time")).toBeLessThan(3);

  await lab.press("ELDG against RKDG");
  await expect(lab.output("right_time")).toHaveText("3.14159");
  await expect(lab.alert).toBeHidden();
});

test("both sides are coloured on one scale, and their captions name the limiter", async ({ lab }) => {
  const problem =
    "preset=swirl&scheme=eldg-st1&velocity=0,0&initial=5*exp(-8*(x^2%2By^2))&cells=40&view=race&view.show=error";
  await lab.openPaused(`${problem}&view.rival.degree=0&view.rival.limiter=positive`);
  const words = await lab.words();
  const [left, right] = [
    "ELDG-ST1 · P2 · 40×40 · CFL auto",
    "ELDG-ST1 · P0 · 40×40 · CFL auto · positive limiter",
  ];
  const [first, second] = [words.indexOf(left), words.indexOf(right)];
  const numbers = (some: string[]) => some.filter((word) => /^-?[\d.e-]+$/.test(word));
  expect(Math.min(first, second)).toBeGreaterThan(0);
  expect(numbers(words.slice(0, first))).toEqual(numbers(words.slice(first, second)));

  // P0 flattens the peak, and on a scale of its own would look as bright as P2's.
  await lab.openPaused(
    `${problem.replace("0,0", "sin(x),0").replace("error", "solution")}&view.rival.cells=12`,
  );
  const isBrightest = (red: number, green: number, blue: number) => red > 240 && green > 240 && blue < 180;
  await lab.set("view.rival.degree", "0");
  const picture = await lab.picture();
  expect(countPixels(picture, isBrightest), "the left peak and two colour bars").toBeLessThan(400);
});

const FOUR = "view=race&view.rival.scheme=upwind&view.rival2.scheme=lax-wendroff&view.rival3.degree=1";
const RACERS = ["left", "right", "third", "fourth"];

test("four racers share one plot with the truth, and each ends as it does alone", async ({ lab, page }) => {
  const problem = "preset=square-wave&scheme=eldg-st1&cfl=0.8";
  await lab.run(`${problem}&${FOUR}`);
  const picture = await lab.picture();
  for (const colour of ["blue", "green", "purple", "red", "orange"] as const)
    expect(inked(picture, colour), colour).toBeGreaterThan(150);
  expect((await lab.words()).filter((word) => word === "x")).toHaveLength(1);
  await page.mouse.move(...(await lab.spot(0.5, 0.5)));
  await expect(lab.output("probe")).toHaveText(/u = \S+ \| \S+ \| \S+ \| \S+$/);
  await expect(page.locator("#add-rival")).toBeHidden();
  const score = async (side: string) => [await lab.figure(`${side}steps`), await lab.figure(`${side}linf`)];
  const raced = [await score("right_"), await score("third_"), await score("fourth_")];
  for (const [place, change] of [
    "scheme=upwind",
    "scheme=lax-wendroff",
    "scheme=eldg-st1&degree=1",
  ].entries()) {
    await lab.run(`preset=square-wave&cfl=0.8&${change}`);
    expect(await score(""), change).toEqual(raced[place]);
  }
});

test("a switch gives equal unknowns, in 1D and 2D, or says why it cannot", async ({ lab, page }) => {
  const unknowns = () => Promise.all(RACERS.map((racer) => lab.figure(`${racer}_unknowns`)));
  // The textbook schemes do not inherit a limiter that they would refuse.
  await lab.openPaused(`preset=square-wave&limiter=bounds&${FOUR}`);
  expect(await unknowns()).toEqual([150, 50, 50, 100]);
  await lab.set("view.equal_unknowns", true);
  expect(await unknowns()).toEqual([150, 150, 150, 150]);
  await lab.set("view.rival2.cells", "7");
  expect(await unknowns()).toEqual([150, 150, 7, 150]);

  await lab.openPaused(`preset=swirl&cells=10,20&${FOUR}&view.equal_unknowns=true`);
  expect(await unknowns()).toEqual([10 * 20 * 6, 24 * 49, 24 * 49, 14 * 28 * 3]);
  await lab.openPaused(
    "preset=swirl&cells=220&velocity=1,0&initial=1&exact=&cfl=1&view=race&view.rival.scheme=upwind",
  );
  await lab.control("view.equal_unknowns").click();
  await expect(page.locator("#race").getByRole("alert")).toContainText("Racer 2: Cells");
  await expect(lab.control("view.equal_unknowns")).not.toBeChecked();
});

test("racers leave by their button or when they cannot run a problem, and Undo brings them back", async ({
  lab,
  page,
}) => {
  const names = page.locator("#scores tbody th:visible");
  await page.emulateMedia({ reducedMotion: "reduce" });
  await lab.open(`preset=square-wave&scheme=rkdg&${FOUR}`);
  await lab.press("Remove racer 2");
  await expect(names).toHaveText(["RKDG · P2", "Lax–Wendroff", "RKDG · P1"]);
  await lab.press("Undo");
  await expect(names).toHaveCount(4);
  await page.locator("#preset").selectOption("exchanger");
  await expect(names).toHaveText([/P2$/, /P1$/]);
  await expect(lab.alert).toBeHidden();
});

test("a racer that blows up is named, and the others end with traced errors", async ({ lab }) => {
  await lab.run(`preset=square-wave&exact=&${FOUR}&view.rival.cfl=0.5&view.rival2.cfl=1.5`);
  await expect(lab.alert).toContainText(/Racer 3: .*unstable/);
  await expect(lab.output("third_l1")).toHaveText("unstable");
  await expect(lab.output("right_l1")).toHaveText(/e-\d/);
  expect(await lab.words()).toEqual(expect.arrayContaining(["true solution", "0", "1"]));
});
