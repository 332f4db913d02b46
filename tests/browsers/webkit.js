// WebKitGTK, Safari's engine, driven over WebDriver. It has no headless mode, so it is given a virtual screen.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const ENTER = "\uE007";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function launch() {
  const port = await freePort();
  const command = ["-a", "-s", "-screen 0 1400x1000x24", "WebKitWebDriver", `--port=${port}`];
  // In a group of its own, so that the screen and the browser end with it.
  const driver = spawn("xvfb-run", command, { stdio: "ignore", detached: true });
  const end = () => process.kill(-driver.pid);
  process.once("exit", end);
  process.once("SIGINT", () => process.exit(130));

  async function request(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (value?.error) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }

  while (!(await request("GET", "/status").catch(() => undefined))) {
    if (driver.exitCode !== null) throw new Error("WebKitWebDriver did not start");
    await sleep(100);
  }
  const { sessionId } = await request("POST", "/session", { capabilities: {} });
  const post = (path, body = {}) => request("POST", `/session/${sessionId}${path}`, body);
  const element = async (value) => Object.values(await post("/element", { using: "css selector", value }))[0];
  const run = (script, ...args) =>
    post("/execute/sync", { script: `return (${script})(...arguments)`, args });
  await post("/window/rect", { width: 1280, height: 860 });

  return {
    visit: (url) => post("/url", { url }),
    run,
    click: async (selector) => post(`/element/${await element(selector)}/click`),
    async enter(selector, text) {
      await run((found) => void Object.assign(document.querySelector(found), { value: "" }), selector);
      await post(`/element/${await element(selector)}/value`, { text: text + ENTER });
    },
    screenshot: async () => Buffer.from(await request("GET", `/session/${sessionId}/screenshot`), "base64"),
    async close() {
      await request("DELETE", `/session/${sessionId}`).catch(() => {});
      process.off("exit", end);
      end();
    },
  };
}
