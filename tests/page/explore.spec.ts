/** The gallery, sliders, brush, probe, colours, plots and time reversal. */

import { countPixels, expect, expectNear, inked, type Pair, still, test } from "./laboratory.ts";

function expectColour(found: number[], expected: number[]): void {
  const gaps = expected.map((channel, index) => Math.abs(channel - Number(found[index])));
  expect(Math.max(...gaps), `${found} against ${expected}`).toBeLessThan(12);
}

test("the gallery has a line and a computed thumbnail for each preset, and opens one @main", async ({
  lab,
  page,
}) => {
  await lab.openPaused("preset=advection");
  await lab.press("Gallery");
  const cards = page.locator("#presets button");
  const count = await page.locator("#preset option").count();
  expect(count).toBe(48);
  await expect(cards).toHaveCount(count);
  const pictures = await cards.locator("img").evaluateAll((all: HTMLImageElement[]) =>
    Promise.all(
      all.map(async (poster) => {
        poster.loading = "eager";
        await poster.decode();
        const canvas = Object.assign(document.createElement("canvas"), { width: 256, height: 256 });
        canvas.getContext("2d")?.drawImage(poster, 0, 0, 256, 256);
        return canvas.toDataURL();
      }),
    ),
  );
  const variants = await page.locator("#presets .variants button").count();
  expect([variants, new Set(pictures).size], "a near-duplicate shares a card").toEqual([6, count - 6]);
  const shapes = await page
    .locator("#highlights img")
    .evaluateAll((all: HTMLImageElement[]) => all.map((poster) => (poster.width / poster.height).toFixed(1)));
  expect(shapes.slice(0, 3), "as their domains: 2π by 3, a disc, and 2 by 1").toEqual(["2.1", "1.0", "2.0"]);
  expect(Math.min(...pictures.map((picture) => picture.length))).toBeGreaterThan(1500);
  await page.getByRole("button", { name: /Slotted disk.*Sharp edges overshoot/ }).click();
  await expect(lab.control("velocity[0]")).toHaveValue("-omega*y");
  expect(page.url()).toContain("preset=slotted-disk");
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(0);
});

test("a slider changes the flow without restarting it @main", async ({ lab }) => {
  await lab.openPaused("preset=advection&cfl=5");
  await lab.press("Step");
  await expect(lab.output("steps")).toHaveText("1");
  await lab.slider("parameters.c").fill("-1");
  await expect(lab.control("parameters.c")).toHaveValue("-1");
  await lab.press("Step");
  await expect(lab.output("steps")).toHaveText("2");
  const [x = NaN, value] = await lab.probe(await lab.spot(0.3, 0.5));
  expect(value, "one step forward and one back").toBeCloseTo(Math.sin(x), 2);
});

test("a new slider can be made for a typed formula", async ({ lab, page }) => {
  await lab.openPaused("preset=advection");
  await lab.set("initial", "height");
  await expect(lab.alert).toContainText("height");
  await page.getByLabel("New slider").fill("height");
  await page.keyboard.press("Enter");
  await lab.slider("parameters.height").fill("1.5");
  await expect(lab.output("max")).toHaveText("1.50e+0");
});

test("the probe reads the polynomials, not the cell means", async ({ lab }) => {
  await lab.openPaused(`${still("x^2 - x*y")}`.replace("cells=48", "cells=2"));
  for (const spot of [await lab.spot(0.4, 0.2), await lab.spot(0.45, 0.3), await lab.spot(0.6, 0.7)]) {
    const [x = NaN, y = NaN, value] = await lab.probe(spot);
    expect(value).toBeCloseTo(x * x - x * y, 3);
  }
});

test("the brush adds to a running field, and a setting makes it subtract @main", async ({ lab, page }) => {
  await lab.open(
    `${still("1")}&end_time=1000&scheme=rkdg&velocity[0]=0.001&view.speed=0.25`.replace(
      "velocity=0,0",
      "velocity[1]=0",
    ),
  );
  const [from, to] = [await lab.spot(0.4, 0.3), await lab.spot(0.6, 0.3)];
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 12 });
  await page.mouse.up();
  await lab.press("Pause");
  expect((await lab.probe(await lab.spot(0.5, 0.3)))[2]).toBeGreaterThan(1.2);
  expect((await lab.probe(await lab.spot(0.5, 0.7)))[2]).toBeCloseTo(1, 3);
  await lab.set("view.brush", "subtract");
  await page.mouse.click(...(await lab.spot(0.5, 0.7)));
  await lab.settled();
  expect((await lab.probe(await lab.spot(0.5, 0.7)))[2]).toBeCloseTo(0.65, 1);
});

test("a stroke that jumps in one move is a line, not dots", async ({ lab }) => {
  await lab.openPaused(still("0"));
  await lab.drag(await lab.spot(0.35, 0.4), await lab.spot(0.6, 0.4));
  for (const across of [0.41, 0.45, 0.48, 0.52]) {
    expectNear((await lab.probe(await lab.spot(across, 0.4)))[2], 0.53, 0.1);
  }
});

test.describe("on a touch screen", () => {
  test.use({ hasTouch: true, viewport: { width: 390, height: 844 }, deviceScaleFactor: 3 });

  test("a swipe scrolls the page until the brush is on, and then a finger paints", async ({ lab, page }) => {
    await lab.openPaused(`${still("0")}&view.colours=viridis`);
    const devtools = await page.context().newCDPSession(page);
    async function swipeUp(): Promise<number> {
      const [x, y] = await lab.spot(0.4, 0.6);
      await devtools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
      for (let rise = 20; rise <= 100; rise += 20) {
        await devtools.send("Input.dispatchTouchEvent", {
          type: "touchMove",
          touchPoints: [{ x, y: y - rise }],
        });
      }
      await devtools.send("Input.dispatchTouchEvent", { type: "touchCancel", touchPoints: [] });
      await lab.settled();
      return page.evaluate(() => scrollY);
    }
    await swipeUp();
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(30);
    expect(await lab.figure("max")).toBe(0);

    await lab.press("Brush");
    const spot = await lab.spot(0.7, 0.3);
    await page.touchscreen.tap(...spot);
    await lab.settled();
    expect((await lab.probed())[2]).toBeCloseTo(0.35, 1);
    const scrolled = await page.evaluate(() => scrollY);
    expect(await swipeUp()).toBe(scrolled);
    expect(await lab.figure("max")).toBeGreaterThan(0.4);
  });
});

test("the canvas stays sharp, and the brush on target, when the pixel ratio changes", async ({
  lab,
  page,
}) => {
  await lab.openPaused(`${still("0")}&view.brush_size=small`);
  const devtools = await page.context().newCDPSession(page);
  for (const [index, ratio] of [2, 1.25].entries()) {
    const metrics = { width: 1280, height: 800, deviceScaleFactor: ratio, mobile: false };
    await devtools.send("Emulation.setDeviceMetricsOverride", metrics);
    const box = await lab.canvas.boundingBox();
    await expect(lab.canvas).toHaveJSProperty("width", Math.round(Number(box?.width) * ratio));
    const spot = await lab.spot(0.4 + 0.2 * index, 0.3);
    const beside = (dx: number, dy: number): Pair => [spot[0] + dx, spot[1] + dy];
    await page.mouse.click(...spot);
    await lab.settled();
    const brightness = async (at: Pair) => (await lab.colourAt(at)).reduce((sum, channel) => sum + channel);
    for (const neighbour of [beside(8, 0), beside(-8, 0), beside(0, 8), beside(0, -8)]) {
      expect(await brightness(spot)).toBeGreaterThan(await brightness(neighbour));
    }
  }
});

test("a signed field diverges about zero, and a density is sequential", async ({ lab }) => {
  await lab.openPaused(still("if(y > 0.5, 2, if(y < -0.5, -1, 0))"));
  const [top, middle] = [await lab.spot(0.5, 0.1), await lab.spot(0.5, 0.47)];
  expectColour(await lab.colourAt(top), [103, 0, 31]);
  expectColour(await lab.colourAt(middle), [247, 247, 247]);
  await lab.set("initial", "y > 0.5");
  expectColour(await lab.colourAt(top), [252, 255, 164]);
  expectColour(await lab.colourAt(middle), [0, 0, 4]);
  await lab.set("view.colours", "viridis");
  expectColour(await lab.colourAt(top), [253, 231, 37]);
});

test("the log scale puts a thousandth halfway down its six decades", async ({ lab }) => {
  await lab.openPaused(`${still("if(y > 0.5, 1, 0.001)")}&view.colours=viridis`);
  const spot = await lab.spot(0.5, 0.6);
  expectColour(await lab.colourAt(spot), [68, 1, 84]);
  await lab.set("view.log", true);
  expectColour(await lab.colourAt(spot), [33, 145, 140]);
});

test("contours cross a ramp at ten levels", async ({ lab }) => {
  await lab.openPaused(`${still("y + 1")}&view.colours=viridis`);
  const plain = await lab.picture();
  await lab.set("view.contours", true);
  const { data, width, height } = await lab.picture();
  const marks = Array.from({ length: height }, (_, row) => 4 * (row * width + Math.floor(width / 2)))
    .map((at) => (data.readUInt32BE(at) === plain.data.readUInt32BE(at) ? " " : "x"))
    .join("");
  expect(marks.match(/x+/g)).toHaveLength(10);
});

test("subtracting the mean along x uncovers a small wave", async ({ lab }) => {
  await lab.openPaused("preset=landau-weak&cells=32");
  const isBlue = (red: number, green: number, blue: number) => blue > green && green > red + 30;
  expect(countPixels(await lab.picture(), isBlue)).toBeLessThan(500);
  await lab.set("view.ripple", true);
  expect(countPixels(await lab.picture(), isBlue)).toBeGreaterThan(20_000);
});

test("the plots grow with the run", async ({ lab }) => {
  await lab.openPaused("preset=landau-weak&cells=32&end_time=10&view.speed=max");
  await lab.set("view.plots", true);
  const legendAlone = inked(await lab.picture(), "blue");
  await lab.press("Play");
  await lab.finished();
  expect(inked(await lab.picture(), "blue")).toBeGreaterThan(legendAlone + 400);
});

test("reversing time unwinds the filaments", async ({ lab }) => {
  await lab.run("preset=landau-strong&cells=48&end_time=6");
  const spot = await lab.spot(0.2, 0.44);
  const [x = NaN, v = NaN, wound = NaN] = await lab.probe(spot);
  const initial = ((1 + 0.5 * Math.cos(x / 2)) * Math.exp((-v * v) / 2)) / Math.sqrt(2 * Math.PI);
  expect(Math.abs(wound / initial - 1)).toBeGreaterThan(0.05);
  await lab.press("Reverse time");
  await expect(lab.output("time")).toHaveText("12");
  expectNear((await lab.probe(await lab.spot(0.2, 0.44)))[2], initial, 0.01);
  await lab.press("Run on");
  await expect(lab.output("time")).toHaveText("18");
});
