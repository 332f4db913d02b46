// A static file server on localhost, and a browser, for the benchmark and the package test.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";
import { ISOLATION, withStaticHost } from "./static-host.js";

/**
 * Calls `use(browser, origin, sent)` with `root` served, and closes both afterwards.
 * `sent` maps the path of each file served to its bytes. The other options are those of `withStaticHost`.
 */
export function withServedBrowser(root, { isolated = false, ...rest }, use) {
  const options = { ...rest, headers: isolated ? ISOLATION : {}, types: { ".wasm": "application/wasm" } };
  return withStaticHost(root, options, async ({ address, sent }) => {
    const env = fileURLToPath(new URL("env.sh", import.meta.url));
    const executablePath = execFileSync("bash", ["-c", 'source "$0" && find_chromium', env])
      .toString()
      .trim();
    const browser = await chromium.launch({ executablePath });
    try {
      return await use(browser, new URL(address).origin, sent);
    } finally {
      await browser.close();
    }
  });
}
