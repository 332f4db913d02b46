/** Films, read back by the browser's own player. */

import type { Page } from "@playwright/test";
import { expect, type Laboratory, test } from "./laboratory.ts";

/** A film's length in seconds, and the mean of the red in the middle of its frames at these fractions of that. */
function watch(page: Page, film: Buffer, fractions: number[]) {
  return page.evaluate(
    async ([base64, fractions]) => {
      const video = Object.assign(document.createElement("video"), { muted: true });
      video.src = URL.createObjectURL(await (await fetch(`data:video/webm;base64,${base64}`)).blob());
      await new Promise((loaded) => video.addEventListener("loadeddata", loaded));
      const pixel = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
      const colours: number[][] = [];
      for (const fraction of fractions) {
        video.currentTime = fraction * video.duration;
        await new Promise((found) => video.addEventListener("seeked", found, { once: true }));
        pixel?.drawImage(video, -video.videoWidth / 2, -video.videoHeight / 2);
        colours.push([...(pixel?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3));
      }
      return { width: video.videoWidth, seconds: video.duration, colours };
    },
    [film.toString("base64"), fractions] as const,
  );
}

async function chooseSmall(lab: Laboratory): Promise<void> {
  await lab.page.locator("#picture-size").selectOption("1280x720", { force: true });
}

test("a film holds its whole run, with title and time, however slow the processor", async ({ lab, page }) => {
  // The field is u = t, so its colour tells the time.
  const clock = "domain=(0,1),(0,1)&velocity=0,0&initial=0&source=1&cells=4&title=Clock";
  await lab.openPaused(`${clock}&view.range=0,1&view.colours=viridis&view.speed=4&view.keep_running=true`);
  await chooseSmall(lab);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 6 });
  const { name, buffer } = await lab.save("Film of the run");
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  expect(name).toBe("clock.webm");
  expect(await lab.words("")).toEqual(expect.arrayContaining(["Clock", expect.stringMatching(/^t = 1 · /)]));
  await expect(page.locator("dialog[open]")).toHaveCount(0);

  // It has 20 frames of the run, and holds the last for 12 more.
  const { width, seconds, colours } = await watch(page, buffer, [0.01, 10 / 32, 0.99]);
  expect([width, Math.round(25 * seconds)]).toEqual([1280, 32]);
  const viridis = [
    [68, 1, 84],
    [33, 145, 140],
    [253, 231, 37],
  ];
  const gaps = colours.flat().map((channel, at) => Math.abs(channel - Number(viridis.flat()[at])));
  expect(Math.max(...gaps), String(colours)).toBeLessThan(16);
});

test("a browser that encodes only H.264 is given MP4, and one with no encoder says so", async ({
  lab,
  page,
}) => {
  await page.addInitScript(() => {
    if (!location.hash.includes("title")) return void Reflect.deleteProperty(window, "VideoEncoder");
    const ask = VideoEncoder.isConfigSupported;
    VideoEncoder.isConfigSupported = async (config) =>
      config.codec.startsWith("avc") ? ask(config) : { supported: false };
  });
  await lab.openPaused("preset=advection&title=Wave&view.speed=4");
  await chooseSmall(lab);
  const { name, buffer } = await lab.save("Film of the run");
  expect([name, buffer.toString("latin1", 4, 8)]).toEqual(["wave.mp4", "ftyp"]);

  await lab.openPaused("preset=advection");
  await lab.press("Share");
  await lab.press("Film of the run");
  await expect(lab.alert).toContainText("no video encoder");
});

test("a film that is stopped is saved as far as it got", async ({ lab, page }) => {
  await lab.openPaused("preset=advection&cfl=0.1&end_time=100&view.speed=0.25");
  await chooseSmall(lab);
  await lab.press("Share");
  await page.getByRole("button", { name: /^Film/ }).click();
  await expect.poll(() => lab.figure("time")).toBeGreaterThan(0);
  const arriving = page.waitForEvent("download");
  await lab.press("Stop and save");
  expect((await arriving).suggestedFilename()).toBe("advection.webm");
  expect(await lab.figure("time")).toBeLessThan(100);
});
