/** The laboratory as a test drives it. Every test also checks that the console stays clean. */

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { PNG } from "pngjs";
import { ISOLATION, withStaticHost } from "../../scripts/static-host.js";

export { expect };
export type Pair = [number, number];

/** `make test` names a site that has only the one-thread solver. */
const SITE = process.env.ELDG_SITE ?? "dist";

interface Lettering {
  text: string;
  x: number;
  y: number;
}

/** Runs in the page, and notes the texts of each canvas's latest drawing. */
function noteLettering(): void {
  const lettering: Record<string, Lettering[]> = {};
  const pen = CanvasRenderingContext2D.prototype;
  const { fillText, setTransform, scale } = pen;
  for (const start of [setTransform, scale]) {
    Reflect.set(pen, start.name, function (this: CanvasRenderingContext2D, ...args: unknown[]) {
      lettering[this.canvas.id] = [];
      Reflect.apply(start, this, args);
    });
  }
  pen.fillText = function (text, x, y, room) {
    lettering[this.canvas.id]?.push({ text, x, y });
    fillText.call(this, text, x, y, room);
  };
  Reflect.set(window, "lettering", lettering);
}

/** A field that stands still, so that it can be read. */
export const still = (initial: string) =>
  `preset=swirl&cells=48&velocity=0,0&domain=[[-1,1],[-1,1]]&initial=${encodeURIComponent(initial)}`;

export class Laboratory {
  readonly alert: Locator;
  readonly canvas: Locator;

  constructor(readonly page: Page) {
    this.alert = page.getByRole("alert");
    this.canvas = page.locator("#picture");
  }

  /** Loads the page with its groups of settings open, so that whatever is hidden does not apply. */
  async open(fragment: string, address?: string): Promise<void> {
    await this.arrive(fragment, address);
    await this.page.evaluate(() => {
      for (const group of document.querySelectorAll("aside > details")) group.setAttribute("open", "");
      document.querySelector<HTMLElement>("#more-playback")?.click();
    });
  }

  /** Loads the page afresh, as a visitor finds it, and waits for its first frame. */
  async arrive(fragment: string, address = "./"): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(`${address}#${fragment}`);
    await expect(this.page.locator("body")).toHaveAttribute("data-loaded");
    await expect(this.output("steps")).toHaveText(/\d/);
    await this.settled();
  }

  async openPaused(fragment: string, address?: string): Promise<void> {
    await this.open(`${fragment}&view.paused=true`, address);
  }

  async run(fragment: string, address?: string): Promise<void> {
    await this.open(`${fragment}&view.speed=max`, address);
    await this.finished();
  }

  /** Waits until every change asked for has been made and drawn. */
  async settled(): Promise<void> {
    await expect(this.page.locator("#stage")).toHaveAttribute("aria-busy", "false");
  }

  async finished(): Promise<void> {
    await this.settled();
    await expect(this.page.locator("#play")).toHaveText("Replay", { timeout: 90_000 });
    await this.settled();
  }

  output(name: string): Locator {
    return this.page.locator(`output[name="${name}"]`);
  }

  async figure(name: string): Promise<number> {
    return Number(await this.output(name).textContent());
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.settled();
  }

  /** The box, list or checkbox of a scenario key, or of `view.` and a view key. */
  control(key: string): Locator {
    const view = key.match(/^view\.(.*)/)?.[1];
    return this.page.locator(view ? `[data-view="${view}"]` : `[data-key="${key}"]:not([type=range])`);
  }

  slider(key: string): Locator {
    return this.page.locator(`[data-key="${key}"][type=range]`);
  }

  async set(key: string, value: string | boolean): Promise<void> {
    const control = this.control(key);
    const summary = this.page.locator("details:not([open])", { has: control }).locator("> summary");
    while (await summary.count()) await summary.first().click();
    if (typeof value === "boolean") await control.setChecked(value);
    else if (await control.evaluate((element) => element instanceof HTMLSelectElement)) {
      await control.selectOption(value);
    } else {
      await control.fill(value);
      await control.press("Enter");
    }
    await this.settled();
  }

  /** Goes to this share of the way along the timeline. */
  async scrub(share: number): Promise<void> {
    await this.page.locator("#progress").fill(String(share));
    await this.settled();
  }

  /** Drags the mouse between two points of the page, in this many jumps. */
  async drag(from: Pair, to: Pair, steps = 1): Promise<void> {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps });
    await this.page.mouse.up();
    await this.settled();
  }

  /** The solver's whole state, as saved. */
  async state(): Promise<string> {
    return createHash("sha256")
      .update((await this.save("State (NPZ)")).buffer)
      .digest("hex");
  }

  /** The texts on the page's canvas, or on the canvas that was last drawn off screen. */
  lettering(canvas: "picture" | "" = "picture"): Promise<Lettering[]> {
    return this.page.evaluate((id) => Reflect.get(window, "lettering")[id] ?? [], canvas);
  }

  async words(canvas?: "picture" | ""): Promise<string[]> {
    return (await this.lettering(canvas)).map(({ text }) => text);
  }

  /** The point of the page where a text is drawn, or where the `nth` such is. */
  async placeOf(text: string, nth = 0): Promise<Pair> {
    const found = (await this.lettering()).filter((one) => one.text === text).at(nth);
    const [left, top] = await this.spot(0, 0);
    if (!found) throw new Error(`the canvas does not say ${text}`);
    return [left + found.x, top + found.y];
  }

  /** The canvas's own pixels. */
  async picture(): Promise<PNG> {
    const url = await this.canvas.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
    return PNG.sync.read(Buffer.from(url.slice(url.indexOf(",") + 1), "base64"));
  }

  /** The canvas's colour at a point of the page. */
  colourAt([x, y]: Pair): Promise<number[]> {
    return this.canvas.evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => {
        const box = canvas.getBoundingClientRect();
        const scale = canvas.width / box.width;
        const pixel = new OffscreenCanvas(1, 1).getContext("2d");
        pixel?.drawImage(canvas, -Math.floor((x - box.left) * scale), -Math.floor((y - box.top) * scale));
        return [...(pixel?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
      },
      [x, y] as const,
    );
  }

  /** The point of the page at these shares of the canvas's width and height. */
  async spot(across: number, down: number): Promise<Pair> {
    const box = await this.canvas.boundingBox();
    if (!box) throw new Error("the canvas is not on the page");
    return [Math.round(box.x + across * box.width), Math.round(box.y + down * box.height)];
  }

  /** The coordinates and the value that the probe shows at a point of the page. */
  async probe(at: Pair): Promise<number[]> {
    await this.page.mouse.move(0, 0);
    await expect(this.output("probe")).not.toContainText("=");
    await this.page.mouse.move(...at);
    await expect(this.output("probe")).toContainText("=");
    return this.probed();
  }

  async probed(): Promise<number[]> {
    const text = (await this.output("probe").textContent()) ?? "";
    return text.split(",").map((part) => Number(part.split("=")[1]));
  }

  /** Presses one of the buttons under Share, and gives the file. */
  async save(button: string): Promise<{ name: string; buffer: Buffer }> {
    await this.press("Share");
    const arriving = this.page.waitForEvent("download");
    await this.press(button);
    const download = await arriving;
    await this.page.keyboard.press("Escape");
    return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
  }

  async saveCsv(button: "Field (CSV)" | "History (CSV)"): Promise<Table> {
    const lines = (await this.save(button)).buffer.toString().trim().split("\n");
    return new Table(lines.map((line) => line.split(",")));
  }

  async pick(name: string, buffer: Buffer): Promise<void> {
    await this.page
      .locator("#open-file")
      .setInputFiles({ name, buffer, mimeType: "application/octet-stream" });
  }

  /** Waits for a study to end, and gives its table. */
  async study(): Promise<Table> {
    await expect(this.page.locator("#study-progress")).toHaveJSProperty("value", 1, { timeout: 90_000 });
    // The bar is full before the last run has been measured.
    await expect(this.page.locator("#run-study")).toHaveText("Run the study");
    const rows = await this.page.locator("#study-results tr").all();
    return new Table(await Promise.all(rows.map((row) => row.locator("th, td").allTextContents())));
  }
}

export class Table {
  readonly header: string[];
  readonly rows: string[][];

  constructor([header = [], ...rows]: string[][]) {
    this.header = header;
    this.rows = rows;
  }

  texts(name: string): string[] {
    expect(this.header).toContain(name);
    return this.rows.map((row) => row[this.header.indexOf(name)] ?? "");
  }

  numbers(name: string): number[] {
    return this.texts(name).map(Number);
  }

  /** The last row's value over the first's. */
  ratio(name: string): number {
    const values = this.numbers(name);
    return Number(values.at(-1)) / Number(values[0]);
  }
}

export function expectNear(value: number | undefined, expected: number, share: number): void {
  expect(Math.abs(Number(value) / expected - 1), `${value} against ${expected}`).toBeLessThan(share);
}

export function countPixels(
  { data }: PNG,
  holds: (red: number, green: number, blue: number) => boolean,
): number {
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (holds(data.readUInt8(at), data.readUInt8(at + 1), data.readUInt8(at + 2))) count += 1;
  }
  return count;
}

/** The pixels drawn in one of the light theme's colours. */
export function inked(picture: PNG, colour: "blue" | "green" | "orange" | "purple" | "red"): number {
  const ink = { blue: 0x1d5ebe, green: 0x12855c, orange: 0xd66a00, purple: 0x8a45c2, red: 0xc0253c }[colour];
  const near = (channel: number, shift: number) => Math.abs(channel - ((ink >> shift) & 255)) < 24;
  return countPixels(picture, (red, green, blue) => near(red, 16) && near(green, 8) && near(blue, 0));
}

export const test = base.extend<{ lab: Laboratory; noise: string[] }, { site: string }>({
  /** The address of the site, served on a free port with the headers that threads need. */
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads what a fixture needs from this pattern.
    ({}, use) =>
      withStaticHost(SITE, { headers: ISOLATION }, ({ address }: { address: string }) => use(address)),
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),
  noise: async ({ page }, use) => {
    const noise: string[] = [];
    page.on("pageerror", (error) => noise.push(error.message));
    page.on("console", (message) => {
      if (!message.text().includes("registration blocked by Playwright")) noise.push(message.text());
    });
    await use(noise);
    expect(noise, "the console").toEqual([]);
  },
  lab: async ({ page, noise: _ }, use) => {
    await page.addInitScript(noteLettering);
    await use(new Laboratory(page));
  },
});
