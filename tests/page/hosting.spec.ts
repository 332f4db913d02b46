/** The built site on a server that helps, on one that does not, and on none. */

import { copyFile, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { test as base, expect, expectNear, type Laboratory } from "./laboratory.ts";

const SWIRL = "preset=swirl&degree=3&cells=64&cfl=3";
const SUB_PATH = "/courses/pde/";
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

interface Host {
  address: string;
  /** Added to every answer. */
  headers: Record<string, string>;
  /** The gzipped size of each file that was asked for. */
  served: Map<string, number>;
}

/** A plain static server: `dist/` under a sub-path, no special headers, and wasm as `text/plain`. */
const test = base.extend<{ host: Host }>({
  host: async ({ noise: _ }, use) => {
    const host: Host = { address: "", headers: {}, served: new Map() };
    const server = createServer(async ({ url = "" }, response) => {
      const name = url.slice(SUB_PATH.length) || "index.html";
      const file = url.startsWith(SUB_PATH)
        ? await readFile(`dist/${name}`).catch(() => undefined)
        : undefined;
      if (file) host.served.set(name, gzipSync(file).length);
      response.writeHead(file ? 200 : 404, {
        "Content-Type": TYPES[extname(name)] ?? "text/plain",
        ...host.headers,
      });
      response.end(file);
    });
    await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
    host.address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`;
    await use(host);
    server.closeAllConnections();
    server.close();
  },
});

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

test("an isolated page uses threads, and gets the same bits as one thread", async ({ lab, page, host }) => {
  const problem = "preset=kelvin-helmholtz&cells=48&end_time=4";
  await lab.run(problem);
  await expect(lab.output("threads")).toHaveText(
    String(Math.min(8, await page.evaluate(() => navigator.hardwareConcurrency))),
  );
  const threaded = await lab.saveCsv("Field (CSV)");
  await lab.run(problem, host.address);
  expect(await lab.saveCsv("Field (CSV)")).toEqual(threaded);
});

for (const isolated of [false, true]) {
  test(`the first load is under 500 kB gzipped, ${isolated ? "with" : "without"} threads`, async ({
    lab,
    page,
    host,
  }) => {
    if (isolated)
      host.headers = {
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Embedder-Policy": "require-corp",
      };
    await lab.open("", host.address);
    await expect(page.locator("#equation math").first()).toBeVisible();
    expect([...host.served.keys()].filter((name) => name.endsWith(".wasm"))).toHaveLength(1);
    expect([...host.served.values()].reduce((sum, size) => sum + size)).toBeLessThan(500_000);
  });
}
