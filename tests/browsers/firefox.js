// Firefox, driven over WebDriver BiDi. Set FIREFOX to choose which.

import { execFileSync } from "node:child_process";
import puppeteer from "puppeteer-core";

/** Firefox would otherwise go online for updates and checks of its own. */
const QUIET = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disablePrefetch": true,
  "network.prefetch-next": false,
  "network.trr.mode": 5,
  "toolkit.telemetry.enabled": false,
};

export async function launch() {
  const find = ["-c", "source scripts/env.sh; find_firefox"];
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: execFileSync("bash", find, { encoding: "utf8" }).trim(),
    headless: true,
    defaultViewport: { width: 1280, height: 800 },
    extraPrefsFirefox: QUIET,
  });
  const page = await browser.newPage();
  return {
    visit: (address) => page.goto(address),
    run: (script, ...args) => page.evaluate(script, ...args),
    click: (selector) => page.click(selector),
    async enter(selector, text) {
      await page.$eval(selector, (box) => Object.assign(box, { value: "" }));
      await page.type(selector, `${text}\n`);
    },
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
