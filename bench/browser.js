// The measurements made in Chromium: node bench/browser.js NAME JSON prints JSON.

import { withServedBrowser } from "../scripts/served-browser.js";

/** How long each preset's page is watched. */
const WATCH_MILLISECONDS = 2000;
/** 1.6 Mbit/s and 150 ms for a round trip, as in Lighthouse's "slow 4G". */
const SLOW_LINK = { offline: false, latency: 150, downloadThroughput: 200_000, uploadThroughput: 93_750 };

const measurements = {
  /** Runs each scenario to its end. The threads' workers import their package by its folder. */
  solve: (request) =>
    withServedBrowser(".", { isolated: true, index: "eldg.js" }, async (browser, origin) => {
      const page = await browser.newPage();
      await page.goto(`${origin}/bench/blank.html`);
      const { runs, error } = await page.evaluate(async (message) => {
        const worker = new Worker("solver-worker.js", { type: "module" });
        worker.postMessage(message);
        return new Promise((resolve) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = () => resolve({ error: "the worker did not start" });
        });
      }, request);
      if (error) throw new Error(error);
      return runs;
    }),

  /** Opens the real page on each preset, with no isolation and so with one thread. */
  presets: (names) =>
    withServedBrowser("dist", {}, async (browser, origin) => {
      const results = [];
      for (const name of names)
        results.push(await watch(browser, `${origin}/#preset=${name}&view.speed=max`));
      return results;
    }),

  /** A first load over a slow link, without threads and with them. */
  load: async () => {
    const loads = [];
    for (const isolated of [false, true]) {
      await withServedBrowser("dist", { isolated, gzip: true }, async (browser, origin, sent) => {
        const page = await browser.newPage({ serviceWorkers: "block" });
        const devtools = await page.context().newCDPSession(page);
        await devtools.send("Network.enable");
        await devtools.send("Network.emulateNetworkConditions", SLOW_LINK);
        await page.goto(`${origin}/`, { waitUntil: "commit" });
        const secondsUntil = async (holds) => {
          await page.waitForFunction(holds);
          return page.evaluate(() => performance.now() / 1000);
        };
        loads.push({
          poster_seconds: await secondsUntil(() => {
            const poster = document.querySelector("#loading img");
            return poster?.complete && poster.naturalWidth;
          }),
          run_seconds: await secondsUntil(() => document.querySelector("output[name=steps]").value > 0),
          gzipped_bytes: [...sent.values()].reduce((sum, body) => sum + body.length, 0),
        });
      });
    }
    return loads;
  },
};

async function watch(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  await page.addInitScript(record);
  await page.goto(address);
  await page.waitForFunction(() => window.frames_seen.length > 0, null, { polling: 100 });
  await page.waitForSelector("[data-loaded]");
  await page.waitForTimeout(WATCH_MILLISECONDS);
  const { frames, tasks } = await page.evaluate(() => ({
    frames: window.frames_seen,
    tasks: window.long_tasks,
  }));
  const again = await runAgain(page);
  await page.close();
  const [first, last] = [frames[0], frames.at(-1)];
  const longest = (some) => Math.max(0, ...some.map((task) => task.duration));
  return {
    first_steps_per_second: (1000 * (last.steps - first.steps)) / (last.at - first.at) || 0,
    ...again,
    loading_task_milliseconds: longest(tasks.filter((task) => task.at <= first.at)),
    running_task_milliseconds: longest(tasks.filter((task) => task.at > first.at)),
  };
}

/** The rate, and the share of the wall time that goes to stepping, in a run started afresh once the page has loaded. */
async function runAgain(page) {
  const press = async (id) => {
    await page.evaluate((found) => document.getElementById(found).click(), id);
    await page.waitForSelector("#stage[aria-busy=false]");
  };
  if ((await page.textContent("#play")) === "Pause") await press("play");
  await press("reset");
  await page.evaluate(() => window.frames_seen.splice(0));
  await press("play");
  await page.waitForTimeout(WATCH_MILLISECONDS);
  const frames = await page.evaluate(() => window.frames_seen.map((frame, index) => ({ ...frame, index })));
  const [first, last] = [frames[frames.length > 2 ? 1 : 0], frames.at(-1)];
  const rate = (name) => (1000 * (last[name] - first[name])) / (last.at - first.at) || 0;
  return { frames_per_second: rate("index"), steps_per_second: rate("steps"), solver_share: rate("seconds") };
}

/** Runs in the page: notes each rise of the step count with the seconds spent stepping, and each task over 50 ms. */
function record() {
  const [frames, tasks] = [[], []];
  Object.assign(window, { frames_seen: frames, long_tasks: tasks });
  new PerformanceObserver((list) =>
    tasks.push(...list.getEntries().map(({ startTime, duration }) => ({ at: startTime, duration }))),
  ).observe({
    type: "longtask",
  });
  new MutationObserver(() => {
    const steps = Number.parseInt(document.querySelector('output[name="steps"]')?.value, 10);
    const seconds = Number(document.querySelector('output[name="seconds"]')?.value);
    if (steps > (frames.at(-1)?.steps ?? -1)) frames.push({ steps, seconds, at: performance.now() });
  }).observe(document, { subtree: true, childList: true, characterData: true });
}

const [name, request = "null"] = process.argv.slice(2);
console.log(JSON.stringify(await measurements[name](JSON.parse(request))));
