/** The built site on a server that helps, on one that does not, and on none. */

import { copyFile, cp, readdir, readFile, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { ISOLATION, withStaticHost } from "../../scripts/static-host.js";
import { test as base, expect, expectNear, type Laboratory } from "./laboratory.ts";

const SWIRL = "preset=swirl&degree=3&cells=64&cfl=3";

interface Host {
  address: string;
  root: string;
  headers: Record<string, string>;
  sent: Map<string, Buffer>;
  replies: Map<string, [status: number, headers: Record<string, string>, body: string]>;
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

test("the site holds two solvers, and a visit fetches one of them", async ({ lab, host }) => {
  const solvers = (names: Iterable<string>) => [...names].filter((name) => name.endsWith(".wasm"));
  expect(solvers(await readdir("dist/assets"))).toHaveLength(2);
  await lab.openPaused("preset=advection", host.address);
  expect(solvers(host.sent.keys())).toHaveLength(1);
});

/** Two seconds at 1.6 Mbit/s carry 400 kB. Three round trips of 150 ms take a quarter of that time. */
const FIRST_PICTURE_BYTES = 300_000;

test("a poster shows before the solver has come, and the run follows by itself", async ({
  lab,
  page,
  host,
}) => {
  const loading = page.locator("#loading");
  let arrival = Promise.resolve();
  await page.route("**/*.wasm", (route) => arrival.then(() => route.continue()));
  for (const [link, poster, title] of [
    ["", "turbulence", "Decaying turbulence"],
    ["preset=square-wave&degree=1", "square-wave", "Square wave"],
    ["domain=0,1&velocity=1&initial=x", "turbulence", "Decaying turbulence"],
  ] as const) {
    let arrive = () => {};
    arrival = new Promise((resolve) => {
      arrive = resolve;
    });
    await page.goto("about:blank");
    host.sent.clear();
    await page.goto(`${host.address}#${link}`);
    await expect(loading.locator("img")).toHaveAttribute("src", new RegExp(poster));
    await expect(loading.locator("img")).toHaveJSProperty(
      "naturalWidth",
      poster === "square-wave" ? 370 : 320,
    );
    await expect(loading).toBeInViewport({ ratio: 1 });
    await expect(loading).toContainText(title);
    expect(Buffer.concat([...host.sent.values()]).length).toBeLessThan(FIRST_PICTURE_BYTES);
    const bar = await page.getByLabel("Loading the solver").elementHandle();
    const progress = () => bar?.evaluate(({ value }: HTMLProgressElement) => value);
    expect(await progress()).toBe(0);
    arrive();
    await expect(lab.output("steps")).toHaveText(/[1-9]/);
    await expect(loading).toHaveCount(0);
    expect(await progress()).toBe(1);
  }
});

test("a solver that does not come is reported, and no longer said to be loading", async ({
  lab,
  page,
  noise,
}) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto("./");
  await expect(lab.alert).toContainText("answered 404");
  await expect(page.locator("#loading")).toHaveCount(0);
  expect(noise.splice(0).filter((line) => !line.includes("404"))).toEqual([]);
});

test("a link with its own formulas, degree or scheme opens without a word", async ({ lab }) => {
  for (const link of [
    "preset=swirl&degree=3&scheme=eldg-st2",
    "preset=two-stream&scheme=sldg-split&degree=1&limiter=positive",
    "preset=kelvin-helmholtz&initial=sech(4*(y-pi))^2%2B0.1*cos(x)&viscosity=0.001",
    "domain=0,2pi&velocity=1%2Bsin(x)/2&initial=exp(-8*(x-pi)^2)&end_time=5",
    "domain=(0,2),(0,1)&velocity=4y(1-y),0&boundary=open,wall&inflow=(abs(y-0.5)<0.1)&initial=0&diffusion=1e-3",
    "model=conservation-law&domain=-1,1&flux=u*(1-u)&initial=if(x<0,0.9,0.1)&degree=1",
  ]) {
    await lab.openPaused(link);
    await expect(lab.page.locator("#equation math").first(), link).toBeVisible();
    await expect(lab.alert, link).toBeHidden();
  }
});

test("a link with a mistake in it is explained", async ({ lab }) => {
  await lab.open("preset=swirl&initial=sinn(x");
  await expect(lab.alert).toContainText("This link was not opened: initial");
  await expect(lab.output("steps")).toHaveText(/\d/);
});

test("a link to a moment of a race, with its true solution, opens without a word", async ({ lab }) => {
  await lab.open("preset=swirl&cells=16&view.time=0.5&view.show=truth&view=race&view.rival.degree=3");
  await expect(lab.output("right_time")).toHaveText(/^0\.[5-7]/);
  await expect(lab.alert).toBeHidden();
});

test("in an isolated page, a frame has threads once its host sends the manual's headers", async ({
  lab,
  page,
  host,
}) => {
  const manual = await readFile("docs/embedding.md", "utf8");
  host.headers = Object.fromEntries(
    [...manual.matchAll(/^(Cross-Origin-.*): (.*)$/gm)].map((line) => line.slice(1)),
  );
  const source = `${host.address}#preset=advection&view.paused=true&view.embed=true`;
  const body = `<link rel="icon" href="data:,"><iframe src="${source}" allow="cross-origin-isolated"></iframe>`;
  host.replies.set("/course.html", [200, { "Content-Type": "text/html", ...ISOLATION }, body]);
  // The second name makes it another site's page.
  for (const address of [host.address, host.address.replace("127.0.0.1", "localhost")]) {
    await page.goto(new URL("/course.html", address).href);
    await expect(page.frameLocator("iframe").locator("output[name=threads]")).toHaveText(await cores(lab));
  }
});

test.describe("with its service worker, on a plain host", () => {
  test.use({ serviceWorkers: "allow" });
  const WAVE = "preset=advection&view.paused=true";

  async function firstVisit(lab: Laboratory, host: Host, address = host.address): Promise<void> {
    // A copy, which a test may change.
    host.root = test.info().outputPath("site");
    await cp("dist", host.root, { recursive: true });
    await lab.open(WAVE, address);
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

  const HTML = { "Content-Type": "text/html" };
  const OTHER_PAGE = '<link rel="icon" href="data:,"><h1>Index of the course</h1>';

  for (const [what, status, headers] of [
    ["a listing", 200, HTML],
    ["a redirect", 302, { Location: "/login" }],
    ["a refusal", 403, HTML],
  ] as const) {
    test(`index.html works again, and offline, where the folder's address gives ${what}`, async ({
      lab,
      page,
      host,
      noise,
    }) => {
      host.replies.set(new URL(host.address).pathname, [status, headers, OTHER_PAGE]);
      host.replies.set("/login", [200, HTML, OTHER_PAGE]);
      const address = `${host.address}index.html`;
      await firstVisit(lab, host, address);
      await lab.open(WAVE, address);
      await expect(lab.output("threads")).toHaveText(await cores(lab));
      await page.goto(host.address);
      await expect(page.getByRole("heading")).toHaveText("Index of the course");
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
      expect(noise.splice(0).filter((line) => !line.includes("403"))).toEqual([]);
      host.stop();
      await lab.open(WAVE, address);
    });
  }

  test("the folder's address works again, and offline, where index.html redirects to it", async ({
    lab,
    host,
  }) => {
    const { pathname } = new URL(host.address);
    host.replies.set(`${pathname}index.html`, [308, { Location: pathname }, ""]);
    await firstVisit(lab, host);
    await lab.open(WAVE, `${host.address}index.html`);
    await expect(lab.output("threads")).toHaveText(await cores(lab));
    host.stop();
    await lab.open(WAVE, host.address);
  });

  test("a cleared cache is filled again by the next visit", async ({ lab, page, host }) => {
    await firstVisit(lab, host);
    const keptFiles = () =>
      page.evaluate(async () => {
        const [name] = await caches.keys();
        return name ? (await (await caches.open(name)).keys()).length : 0;
      });
    const all = await keptFiles();
    await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
    await lab.open(WAVE, host.address);
    await expect.poll(keptFiles).toBe(all);
    host.stop();
    await lab.open(WAVE, host.address);
    await expect(lab.output("threads")).toHaveText(await cores(lab));
  });

  test("a course's own files under assets/ are left alone", async ({ lab, page, host }) => {
    await firstVisit(lab, host);
    await writeFile(`${host.root}/assets/notes.html`, OTHER_PAGE);
    const reply = await page.goto(`${host.address}assets/notes.html`);
    expect(reply?.fromServiceWorker()).toBe(false);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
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
