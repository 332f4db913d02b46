// The built page in Firefox and in WebKit, served as by `make serve`. The Chromium tests, in ../page, go deeper.

import assert from "node:assert/strict";
import { mkdir, writeFile } from "node:fs/promises";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { preview } from "vite";
import { ISOLATION, withStaticHost } from "../../scripts/static-host.js";
import * as firefox from "./firefox.js";
import * as webkit from "./webkit.js";

const SWIRL = "preset=swirl&degree=3&cells=64&cfl=3&view.speed=max";
const SWIRL_ERROR = 1.87e-4;
const PATIENCE_MS = 90_000;

let server;
before(async () => {
  server = await preview({ preview: { port: 0 }, logLevel: "silent" });
});
after(() => server.close());

test("the server isolates a reply that says nothing has changed, as WebKit requires", async () => {
  const address = `${server.resolvedUrls.local[0]}service-worker.js`;
  const etag = (await fetch(address)).headers.get("ETag");
  const again = await fetch(address, { headers: { "If-None-Match": etag } });
  assert.equal(again.status, 304);
  for (const [name, value] of Object.entries(ISOLATION)) assert.equal(again.headers.get(name), value);
});

// Debian packages WebKit with a driver. On a Mac, Safari itself is there to try.
const ENGINES = { Firefox: firefox, ...(process.platform === "linux" && { WebKit: webkit }) };

for (const [name, engine] of Object.entries(ENGINES)) {
  describe(name, () => {
    let browser;
    before(async () => {
      browser = await engine.launch();
    });
    after(() => browser?.close());

    const text = (selector) => browser.run((found) => document.querySelector(found)?.textContent, selector);
    const figure = async (output) => Number(await text(`output[name=${output}]`));

    /** Waits for something to hold. If it never does, says what the page shows, and keeps a screenshot. */
    async function until(what, holds) {
      for (const end = Date.now() + PATIENCE_MS; !(await holds()); await sleep(100)) {
        if (Date.now() < end) continue;
        await mkdir("target/browsers", { recursive: true });
        await writeFile(`target/browsers/${name}.png`, await browser.screenshot());
        assert.fail(`waited in vain for ${what}. The page's notice: "${await text("#problem")}"`);
      }
    }
    const isSettled = () => !!document.querySelector("[data-loaded] #stage[aria-busy=false]");
    const settled = () => until("the page to settle", () => browser.run(isSettled));

    async function open(fragment, address = server.resolvedUrls.local[0]) {
      await browser.visit("about:blank");
      await browser.visit(`${address}#${fragment}`);
      await settled();
    }

    async function expectSwirl() {
      await until("the run to end", async () => (await text("#play")) === "Replay");
      await settled();
      const error = await figure("linf");
      assert.ok(Math.abs(error / SWIRL_ERROR - 1) < 0.05, `the error is ${error}`);
      assert.equal(await text("#problem"), "");
    }

    async function expectStudy(address) {
      await open("preset=advection&cfl=2&view=study&view.values=20,40", address);
      const order = "#study-results tbody tr:nth-child(2) td:nth-child(4)";
      await until("the study", () => text(order));
      assert.ok(Math.abs(Number(await text(order)) - 3) < 0.3);
    }

    async function expectThreads() {
      assert.ok(await browser.run(() => crossOriginIsolated));
      // WebKitGTK has no shared memory, even on an isolated page.
      const most = () => (globalThis.SharedArrayBuffer ? Math.min(8, navigator.hardwareConcurrency) : 1);
      assert.equal(await figure("threads"), await browser.run(most));
    }

    test("a solve reaches its error, on threads, and again after a reload", async () => {
      await open(SWIRL);
      await expectSwirl();
      await expectThreads();
      // The drivers' own reload can miss the end of one that a service worker answers.
      await browser.run(() => void setTimeout(() => location.reload()));
      const isReloaded = () => performance.getEntriesByType("navigation")[0]?.type === "reload";
      await until("the reload", () => browser.run(isReloaded).catch(() => false));
      await expectSwirl();
      await expectThreads();
    });

    test("a study starts a worker of its own, and the gallery has its posters", async () => {
      await expectStudy();
      await browser.click("[data-opens=gallery]");
      await until("a poster", () =>
        browser.run(() => document.querySelector("#presets img").naturalWidth > 1),
      );
    });

    test("a typo is named under its box, and an unknown name becomes a slider", async () => {
      await open("preset=advection&view.paused=true");
      await browser.click("#problem-group > summary");
      await browser.enter("[data-key=initial]", "2 + sinx");
      await until("the refusal", async () => /column 5.*sin/.test(await text("aside #problem")));
      await browser.enter("[data-key=initial]", "height + sin(x)");
      await until("the offer", async () => (await text("#problem button")) === "Make height a slider");
      await browser.click("#problem button");
      await until("the new data", async () => (await figure("max")) === 2);
    });

    test("a finished run steps back", async () => {
      await open("preset=advection&cfl=2&view.time=10");
      const steps = await figure("steps");
      await browser.click("#more-playback");
      await browser.click("#back");
      await until("the step before", async () => (await figure("steps")) === steps - 1);
    });

    test("a long formula is not clipped, and readouts stand on their labels' line", async () => {
      await open("preset=rotation&cells=16&view.paused=true");
      await browser.click("#problem-group > summary");
      // A box is fitted to its text when its group has opened.
      await until("the box", () =>
        browser.run(() => document.querySelector("[data-key=exact]").clientHeight > 40),
      );
      const { hidden, offsets } = await browser.run(() => {
        const box = document.querySelector("[data-key=exact]");
        const bottom = (element) => {
          const range = document.createRange();
          range.selectNodeContents(element);
          return range.getBoundingClientRect().bottom;
        };
        return {
          hidden: box.scrollHeight - box.clientHeight,
          offsets: [...document.querySelectorAll(".figures label:not([hidden])")].map(
            ({ children: [word, value] }) => bottom(value) - bottom(word),
          ),
        };
      });
      assert.ok(hidden <= 1, `${hidden} pixels of the formula are hidden`);
      assert.ok(offsets.length >= 4 && offsets.every((offset) => Math.abs(offset) <= 2), `${offsets}`);
    });

    test("four schemes race, with equal cells and then with equal unknowns", async () => {
      const rivals = "view.rival.scheme=upwind&view.rival2.scheme=lax-wendroff&view.rival3.scheme=superbee";
      await open(`preset=square-wave&view=race&${rivals}&view.speed=max`);
      await until("the race to end", async () => (await figure("fourth_time")) > 6.28);
      assert.deepEqual([await figure("right_l1"), await figure("fourth_l1")], [5.6e-2, 1.21e-2]);
      await browser.click("[data-view=equal_unknowns]");
      await until("equal unknowns", async () => (await figure("third_unknowns")) === 150);
    });

    test("the study of waves finds a limit, and follows its CFL number", async () => {
      await open("preset=advection&scheme=lax-wendroff&view=study&view.study=waves");
      assert.equal(await figure("wave_limit"), 1);
      await browser.enter("[data-view=wave_cfl]", "1.1");
      const isUnstable = () =>
        document.querySelector("#picture").getAttribute("aria-label").includes("1.1: unstable");
      await until("the verdict", () => browser.run(isUnstable));
      await browser.click("#run-wave");
      await until("the wave", async () => (await text("#title")) === "A wave 8 cells long");
    });

    test("a shape is meshed, and a wave turns in it", async () => {
      const turned = "sin(2*(x*cos(t)+y*sin(t)))";
      await open(
        `preset=disc-mixing&velocity=-y,x&initial=${turned}&exact=${turned}&limiter=none&cells=24&view.speed=max`,
      );
      await until("the run to end", async () => (await text("#play")) === "Replay");
      await settled();
      const error = await figure("linf");
      assert.ok(error > 0 && error < 1e-3, `the error is ${error}`);
    });

    test("the one-file build solves and studies", async () => {
      const { href } = pathToFileURL("dist/eldg.html");
      await open(SWIRL, href);
      await expectSwirl();
      await expectStudy(href);
    });

    test("a plain host has threads by the second load", () =>
      withStaticHost("dist", {}, async ({ address }) => {
        await open("preset=advection&view.paused=true", address);
        assert.equal(await figure("threads"), 1);
        await until("the service worker", () =>
          browser.run(() => navigator.serviceWorker.controller !== null),
        );
        await open(SWIRL, address);
        await expectSwirl();
        await expectThreads();
      }));
  });
}
