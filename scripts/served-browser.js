// A static file server on localhost, and a browser, for the benchmark and the package test.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};
const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/**
 * Calls `use(browser, origin, sent)` with `root` served, and closes both afterwards.
 * `sent` maps the path of each file served to its bytes. `index` is the file that a folder stands for.
 */
export async function withServedBrowser(root, { isolated = false, index = "index.html" }, use) {
  const sent = new Map();
  const server = createServer(async (request, response) => {
    const path = normalize(new URL(request.url, "http://localhost").pathname.replace(/\/$/, `/${index}`));
    const body = await readFile(join(root, path)).catch(() => null);
    if (body) sent.set(path, body);
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, ...(isolated && ISOLATION) }).end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");

  const env = fileURLToPath(new URL("env.sh", import.meta.url));
  const executablePath = execFileSync("bash", ["-c", 'source "$0" && find_chromium', env]).toString().trim();
  const browser = await chromium.launch({ executablePath });
  try {
    return await use(browser, `http://127.0.0.1:${server.address().port}`, sent);
  } finally {
    await browser.close();
    server.close();
  }
}
