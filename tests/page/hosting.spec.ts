/** The built site on a server that helps, on one that does not, and on none. */

import { copyFile, cp, readFile, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { ISOLATION, withStaticHost } from "../../scripts/static-host.js";
import { test as base, expect, expectNear, type Laboratory } from "./laboratory.ts";

const SWIRL = "preset=swirl&degree=3&cells=64&cfl=3";

interface Host {
  address: string;
  root: string;
  headers: Record<string, string>;
  sent: Map<string, Buffer>;
  stop(): void;
}

/** A plain static server: `dist/` under a sub-path, no special headers, and wasm as `text/plain`. */
const test = base.extend<{ host: Host }>({
  host: ({ noise: _ }, use) => withStaticHost("dist", { path: "/courses/pde/" }, use),
});

const cores = async ({ page }: Laboratory) =>
  String(Math.min(8, await page.evaluate(() => navigator.hardwareConcurrency)));

/** Runs a preset, and opens what loads late or starts another worker. Gives every address asked for. */
async function tour(lab: Laboratory, address: string): Promise<string[]> {
  const asked: string[] = [];
  lab.page.context().on("request", (request) => asked.push(request.url()));
  await lab.run(SWIRL, address);
  expectNear(await lab.figure("linf"), 1.87e-4, 0.05);
  await expect(lab.output("threads")).toHaveText("1");
  await expect(lab.page.locator("#equation math")).toHaveCount(3);
  await lab.press("Share");
  await expect(lab.page.getByRole("img", { name: "QR code" })).toBeVisible();
  await lab.open("preset=compression&view=study&view.values=20,40", address);
  expect((await lab.study()).rows).toHaveLength(2);
  await expect(lab.alert).toBeHidden();
  return asked.filter((url) => !/^(blob|data):/.test(url));
}

test("a plain server's sub-path runs on one thread, and no other origin is asked", async ({ lab, host }) => {
  const asked = await tour(lab, host.address);
  expect(asked.length).toBeGreaterThan(4);
  expect(asked.filter((url) => !url.startsWith(host.address))).toEqual([]);
});

test("eldg.html runs alone from a file, offline", async ({ lab, context }, info) => {
  const copy = info.outputPath("eldg.html");
  await copyFile("dist/eldg.html", copy);
  await context.setOffline(true);
  const { href } = pathToFileURL(copy);
  expect(new Set((await tour(lab, href)).map((url) => url.split("#")[0]))).toEqual(new Set([href]));
});

test("an isolated page uses threads, and gets the same bits as one thread", async ({ lab, host }) => {
  const problem = "preset=kelvin-helmholtz&cells=48&end_time=4";
  await lab.run(problem);
  await expect(lab.output("threads")).toHaveText(await cores(lab));
  const threaded = await lab.saveCsv("Field (CSV)");
  await lab.run(problem, host.address);
  expect(await lab.saveCsv("Field (CSV)")).toEqual(threaded);
});

/** Holds back what loads later, so that whatever is shown meanwhile does not need it. Gives what lets it through. */
async function holdBackTheRest({ page }: Laboratory): Promise<() => void> {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route(/\/(later|threads|eldg_bg|rest)-/, (route) =>
    released.then(() => route.continue()).catch(() => {}),
  );
  return release;
}

const gzippedBytes = ({ sent }: Host) =>
  [...sent.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);

test("the first picture of the page, and of every preset, needs under 500 kB gzipped", async ({
  lab,
  page,
  host,
}) => {
  await lab.openPaused("preset=advection");
  const presets = await page
    .locator("#preset option")
    .evaluateAll((all: HTMLOptionElement[]) => all.map(({ value }) => value));
  host.headers = ISOLATION;
  await holdBackTheRest(lab);
  const sizes = [];
  for (const link of ["", ...presets.map((name) => `preset=${name}`)]) {
    await page.goto("about:blank");
    host.sent.clear();
    await page.goto(`${host.address}#${link}`);
    // The page's own problem also moves. A heavy preset may stand at its start.
    await expect(lab.output("steps"), link).toHaveText(link ? /\d/ : /[1-9]/);
    await expect(page.locator("#equation math").first()).toBeVisible();
    sizes.push(gzippedBytes(host));
  }
  console.log(
    `First pictures need ${Math.min(...sizes)} to ${Math.max(...sizes)} bytes; the page's own, ${sizes[0]}.`,
  );
  expect(Math.max(...sizes)).toBeLessThan(500_000);
});

test("so does that of a link with its own formulas, degree or scheme", async ({ lab, page, host }) => {
  await holdBackTheRest(lab);
  for (const link of [
    "preset=swirl&degree=3&scheme=eldg-st2",
    "preset=two-stream&scheme=sldg-split&degree=1&limiter=positive",
    "preset=kelvin-helmholtz&initial=sech(4*(y-pi))^2%2B0.1*cos(x)&viscosity=0.001",
    "domain=0,2pi&velocity=1%2Bsin(x)/2&initial=exp(-8*(x-pi)^2)&end_time=5",
    "domain=(0,2),(0,1)&velocity=4y(1-y),0&boundary=open,wall&inflow=(abs(y-0.5)<0.1)&initial=0&diffusion=1e-3",
    "model=conservation-law&domain=-1,1&flux=u*(1-u)&initial=if(x<0,0.9,0.1)&degree=1",
  ]) {
    await page.goto("about:blank");
    host.sent.clear();
    await page.goto(`${host.address}#${link}`);
    await expect(lab.output("steps"), link).toHaveText(/\d/);
    await expect(lab.alert, link).toBeHidden();
    expect(gzippedBytes(host), link).toBeLessThan(500_000);
  }
});

test("on a plain host, only what the first picture did without is fetched later", async ({ lab, host }) => {
  await lab.run(SWIRL, host.address);
  expectNear(await lab.figure("linf"), 1.87e-4, 0.05);
  const files = [...host.sent.keys()].flatMap((path) => path.match(/(\w+)-[^/]*\.wasm$/)?.[1] ?? []);
  expect(files).toEqual(["opening", "rest"]);
});

test("a link with a mistake in it is explained, whichever part of the solver finds it", async ({ lab }) => {
  await lab.open("preset=swirl&initial=sinn(x");
  await expect(lab.alert).toContainText("This link was not opened: initial");
  await expect(lab.output("steps")).toHaveText(/\d/);
});

test("a run begun before the whole solver has come goes on in it, to the same bits", async ({
  lab,
  page,
}) => {
  const problem = "preset=two-stream&cells=24&end_time=8&view.speed=max";
  await lab.run(problem);
  const [state, history] = [await lab.state(), await lab.saveCsv("History (CSV)")];
  const release = await holdBackTheRest(lab);
  await page.goto("about:blank");
  await page.goto(`./#${problem}&view.time=1`);
  await expect.poll(() => lab.figure("time")).toBeGreaterThanOrEqual(1);
  await lab.press("Step");
  await expect(lab.output("threads")).toHaveText("1");
  release();
  await expect(lab.output("threads")).toHaveText(await cores(lab));
  await lab.press("Play");
  await lab.finished();
  expect([await lab.state(), await lab.saveCsv("History (CSV)")]).toEqual([state, history]);
});

test("a link that needs more than the first part of the solver opens without a word", async ({ lab }) => {
  await lab.open("preset=swirl&cells=16&view.time=0.5&view.show=truth&view=race&view.rival.degree=3");
  await expect(lab.output("right_time")).toHaveText(/^0\.[5-7]/);
  await expect(lab.alert).toBeHidden();
});

test("the page's own server isolates a reply that says nothing has changed", async ({ request }) => {
  const etag = (await request.get("service-worker.js")).headers().etag ?? "";
  const again = await request.get("service-worker.js", { headers: { "If-None-Match": etag } });
  expect(again.status()).toBe(304);
  for (const [name, value] of Object.entries(ISOLATION))
    expect(again.headers()[name.toLowerCase()]).toBe(value);
});

test.describe("with its service worker, on a plain host", () => {
  test.use({ serviceWorkers: "allow" });
  const WAVE = "preset=advection&view.paused=true";

  async function firstVisit(lab: Laboratory, host: Host): Promise<void> {
    // A copy, which a test may change.
    host.root = test.info().outputPath("site");
    await cp("dist", host.root, { recursive: true });
    await lab.open(WAVE, host.address);
    await expect(lab.output("threads")).toHaveText("1");
    await lab.page.waitForFunction(() => navigator.serviceWorker.controller);
  }

  test("the second load has threads, and works with the host gone", async ({ lab, host }) => {
    await firstVisit(lab, host);
    await lab.open(WAVE, `${host.address}index.html?from=mail`);
    await expect(lab.output("threads")).toHaveText(await cores(lab));
    host.stop();
    await lab.run(SWIRL, host.address);
    expectNear(await lab.figure("linf"), 1.87e-4, 0.05);
    await expect(lab.output("threads")).toHaveText(await cores(lab));
    await lab.open("preset=compression&view=study&view.values=20,40", host.address);
    expect((await lab.study()).rows).toHaveLength(2);
  });

  test("a new release shows at once, takes the old one's place offline, and old ones are cleared", async ({
    lab,
    page,
    host,
  }) => {
    await firstVisit(lab, host);
    const kept = () => page.evaluate(async () => (await caches.keys()).map((name) => name.split(" ").at(-1)));
    const [first] = await kept();
    for (const [release, expected] of [
      ["second", [first, "second"]],
      ["third", ["second", "third"]],
    ] as const) {
      const changes = {
        "index.html": [">eldg<", `>${release}<`],
        "service-worker.js": [`${first}`, release],
      };
      for (const [file, [old = "", fresh = ""]] of Object.entries(changes)) {
        await writeFile(`${host.root}/${file}`, (await readFile(`dist/${file}`, "utf8")).replace(old, fresh));
      }
      await lab.open(WAVE, host.address);
      await expect(page.locator(".brand")).toHaveText(release);
      await expect.poll(kept).toEqual(expected);
    }
    await page.waitForFunction(async () => !(await navigator.serviceWorker.ready).installing);
    host.stop();
    await lab.open(WAVE, host.address);
    await expect(page.locator(".brand")).toHaveText("third");
  });

  test("a course's page beside the site is left alone, and its embed and the one file still run", async ({
    lab,
    page,
    host,
  }) => {
    await firstVisit(lab, host);
    const embed = `<iframe src="${host.address}#preset=advection&end_time=1&view.embed=true" width="720" height="560">`;
    await writeFile(`${host.root}/course.html`, `<link rel="icon" href="data:,">${embed}</iframe>`);
    // The second name makes it another site's page.
    for (const address of [host.address, host.address.replace("127.0.0.1", "localhost")]) {
      await page.goto(`${address}course.html`);
      await expect(page.frameLocator("iframe").locator("output[name=time]")).toHaveText("1");
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    }
    await lab.run("preset=advection&end_time=1", `${host.address}eldg.html`);
    await expect(lab.output("time")).toHaveText("1");
  });
});
