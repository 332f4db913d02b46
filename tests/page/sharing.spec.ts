/** Links, QR codes, embedding, and the files that the page saves and opens. */

import jsQR from "jsqr";
import { PNG } from "pngjs";
import { countPixels, expect, expectNear, test } from "./laboratory.ts";

test("the link, and its QR code, restore the scenario and the view @main", async ({ lab, page }) => {
  await lab.openPaused("preset=swirl&cells=24");
  await lab.press("Inside a step");
  await lab.set("initial", "exp(-x² - 2y²) + (x > 1 and y < 0)");
  await lab.set("view.contours", true);
  await lab.set("view.colours", "cividis");

  const shown = await lab.picture();
  await lab.press("Share");
  const link = await page.getByLabel("Link to this scenario").inputValue();
  const code = PNG.sync.read(await page.getByRole("img", { name: "QR code" }).screenshot());
  expect(jsQR(new Uint8ClampedArray(code.data), code.width, code.height)?.data).toBe(link);
  await lab.open(new URL(link).hash.slice(1));
  expect((await lab.picture()).data.equals(shown.data)).toBe(true);
});

test("a link of the first release still means what it did", async ({ lab, page }) => {
  const view = [
    "view=race&view.colours=viridis&view.log=true&view.contours=true&view.ripple=true&view.plots=true",
    "view.brush=off&view.brush_size=large&view.speed=4&view.paused=true&view.lesson=upstream&view.point=1,0.5",
    "view.study=cfl&view.values=1,2&view.rival.scheme=sldg&view.rival.degree=1&view.rival.cells=12",
    "view.rival.cfl=2&view.rival.limiter=positive",
  ].join("&");
  await lab.open(`eldg=1&preset=swirl&cells=16&done&${view}`);
  await expect(lab.alert).toBeHidden();
  await expect(lab.control("view.rival.scheme")).toHaveValue("sldg");
  await lab.press("Share");
  expect(await page.getByLabel("Link to this scenario").inputValue()).toContain(`cells=16&done&${view}`);
});

test("the embedding code runs the scenario in an iframe, without the settings", async ({ lab, page }) => {
  await lab.run("preset=advection&cfl=2&end_time=2");
  const error = await lab.output("linf").innerText();
  await lab.press("Share");
  const code = await page.getByLabel("Embed in a page").inputValue();
  await page.route("**/course.html", (route) =>
    route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="data:,">${code}` }),
  );
  await page.goto("course.html");
  const frame = page.frameLocator("iframe");
  await expect(frame.locator("output[name=time]")).toHaveText("2");
  await expect(frame.locator("output[name=linf]")).toHaveText(error);
  await expect(frame.locator("aside")).toBeHidden();
  await expect(frame.getByRole("link", { name: "Open in full" })).not.toHaveAttribute("href", /embed/);
});

test("the PNG is a slide: a chosen size, its title, time, method and colour bar, and light if wanted", async ({
  lab,
  page,
}) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await lab.open("preset=swirl&cells=16&cfl=1&initial=x%2B4&title=Ramp&view.colours=viridis&view.time=0");
  const dark = PNG.sync.read((await lab.save("Picture (PNG)")).buffer);
  expect([dark.width, dark.height, dark.data.readUInt8(0)]).toEqual([1920, 1080, 0x12]);
  expect(await lab.words("")).toEqual(
    expect.arrayContaining(["Ramp", "t = 0 · ELDG-ST1 · P2 · 16×16 · CFL 1", "u", "7"]),
  );

  await lab.press("Share");
  await page.getByLabel("Size of the picture").selectOption("1280x720");
  await page.getByLabel("Always light").check();
  await page.keyboard.press("Escape");
  const picture = PNG.sync.read((await lab.save("Picture (PNG)")).buffer);
  expect([picture.width, picture.height, picture.data.readUInt8(0)]).toEqual([1280, 720, 0xff]);
  const row = Array.from({ length: picture.width }, (_, column) => {
    const [red = 0, green = 0, blue = 0] = picture.data.subarray(
      4 * (Math.floor(picture.height / 3) * picture.width + column),
    );
    return Math.max(red, green, blue) - Math.min(red, green, blue) > 50 ? "x" : " ";
  });
  const [field, bar, ...more] = row.join("").match(/x{4,}/g) ?? [];
  expect(field?.length).toBeGreaterThan(400);
  expect(bar?.length).toBeLessThan(20);
  expect(more).toEqual([]);
  const isLettering = (red: number, green: number, blue: number) =>
    red < 130 && green > red && blue - red < 40;
  expect(countPixels(picture, isLettering)).toBeGreaterThan(200);
});

test("an edited problem does not download under its preset's name", async ({ lab }) => {
  await lab.openPaused("preset=advection&cells=20");
  expect((await lab.save("Scenario (JSON)")).name).toBe("advection.json");
  await lab.set("initial", "cos(x)");
  expect((await lab.save("Scenario (JSON)")).name).toBe("eldg.json");
  await lab.openPaused("preset=advection&title=../Week 3: waves?");
  expect((await lab.save("Scenario (JSON)")).name).toBe("week-3-waves.json");
});

test("the CSV files hold the field and a row for each step @main", async ({ lab }) => {
  await lab.run("preset=advection&cfl=2.5");
  const field = await lab.saveCsv("Field (CSV)");
  expect(field.header).toEqual(["x", "u"]);
  expect(field.rows).toHaveLength(120);
  for (const [x, u] of field.rows) expect(Number(u)).toBeCloseTo(-Math.sin(Number(x)), 3);
  const history = await lab.saveCsv("History (CSV)");
  expect(history.header).toEqual(["time", "mass", "l1", "l2", "min", "max"]);
  expect(history.rows).toHaveLength(9);
  expect(history.numbers("time").at(-1)).toBe(Math.PI);
  expectNear(history.ratio("l2"), 1, 1e-5);
});

test("the scenario file opens again by picker and by drop", async ({ lab, page }) => {
  await lab.run("preset=compression&degree=3&cells=24&cfl=1");
  const error = await lab.output("linf").innerText();
  const { name, buffer } = await lab.save("Scenario (JSON)");
  await lab.run("preset=advection");
  await lab.pick(name, Buffer.from(`\ufeff${buffer}`, "utf16le"));
  await expect(lab.output("linf")).toHaveText(error);

  await lab.run("preset=advection");
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.json"));
    return transfer;
  }, buffer.toString());
  await lab.canvas.dispatchEvent("drop", { dataTransfer });
  await expect(lab.output("linf")).toHaveText(error);
});

test("a saved state resumes, and ends bit for bit as the uninterrupted run", async ({ lab }) => {
  await lab.openPaused("preset=two-stream&cells=24&end_time=10&view.speed=max");
  for (let step = 0; step < 3; step++) await lab.press("Step");
  const { name, buffer } = await lab.save("State (NPZ)");
  await lab.press("Play");
  await lab.finished();
  const uninterrupted = await lab.saveCsv("Field (CSV)");

  await lab.run("preset=advection");
  await lab.pick(name, buffer);
  await expect(lab.output("steps")).toHaveText("3");
  await lab.press("Play");
  await expect(lab.output("time")).toHaveText("10");
  expect(await lab.saveCsv("Field (CSV)")).toEqual(uninterrupted);
  expect((await lab.saveCsv("History (CSV)")).numbers("time")[0]).toBeGreaterThan(0);
});

test("the address keeps up with a long drag of a slider", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&cells=8");
  // Chromium drops all but the first 200 changes in ten seconds.
  await lab.slider("parameters.c").evaluate(async (slider: HTMLInputElement) => {
    const stage = document.querySelector("#stage") as HTMLElement;
    for (let notch = 0; notch < 260; notch++) {
      slider.value = notch === 259 ? "-1.5" : String(0.02 * (notch % 90));
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      do await new Promise((resolve) => setTimeout(resolve));
      while (stage.ariaBusy === "true");
    }
  });
  await expect(page).toHaveURL(/parameters\.c=-1\.5&/);
});

test("the history of several fields has each under its name", async ({ lab }) => {
  await lab.run("domain=0,1&velocity=1&initial=1&cells=4&fields.c.initial=3&view.field=c&view.plots=true");
  expect(await lab.words()).toContain("c: Extreme values");
  const history = await lab.saveCsv("History (CSV)");
  expect(history.header.filter((name) => /time|mass/.test(name))).toEqual(["time", "u.mass", "c.mass"]);
  expectNear(history.numbers("u.mass").at(-1), 1, 1e-12);
  expectNear(history.numbers("c.mass").at(-1), 3, 1e-12);
});

test("an embed's link to the full page keeps its moment", async ({ lab, page }) => {
  await lab.arrive("preset=advection&cfl=2&view.time=1&view.embed=true");
  const time = await lab.figure("time");
  await lab.arrive(new URL(String(await page.getByText("Open in full").getAttribute("href"))).hash.slice(1));
  await expect(page.locator("#play")).toHaveText("Play");
  expect([await lab.figure("time"), time > 0]).toEqual([time, true]);
});

test("a moment has the same colours however it was reached", async ({ lab, page }) => {
  // The field grows, and then fades.
  await lab.run("domain=(0,1),(0,1)&velocity=0,0&initial=x&source=3x*sin(t)&cells=4&scheme=rkdg&end_time=6");
  for (const share of [0.1, 0.9]) {
    await lab.scrub(share);
    const [sent, link] = [await lab.picture(), await page.locator("#full-page").getAttribute("href")];
    await lab.open(new URL(String(link)).hash.slice(1));
    expect((await lab.picture()).data.equals(sent.data), `at ${share}`).toBe(true);
  }
});

test("a typed link to a preset shows the field of its card, and a written one what it says", async ({
  lab,
  page,
}) => {
  for (const [link, field] of [
    ["preset=bubble&cells=8", "b"],
    ["preset=convection&cells=8", "T"],
    ["eldg=2&preset=bubble&cells=8&done", "ω"],
  ] as const) {
    await lab.openPaused(link);
    await expect(page.locator("#layers [data-fields] [aria-pressed=true]")).toHaveText(field);
  }
});
