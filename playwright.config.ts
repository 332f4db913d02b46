import { execFileSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

const chromium = execFileSync("bash", ["-c", "source scripts/env.sh; find_test_chromium"], {
  encoding: "utf8",
});

export default defineConfig({
  testDir: "tests/page",
  outputDir: "target/playwright",
  fullyParallel: true,
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: {
    viewport: { width: 1280, height: 800 },
    // It would answer requests that the tests want to see. Those of hosting let it in.
    serviceWorkers: "block",
    launchOptions: {
      // Users' browsers drop changes of address that come too fast.
      ignoreDefaultArgs: ["--disable-ipc-flooding-protection"],
      executablePath: chromium.trim(),
      args: [
        "--disable-gpu",
        // Most tests end before optimising the solver would pay, so only its hottest code is optimised.
        "--js-flags=--wasm-tiering-budget=200000000",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
      ],
    },
  },
});
