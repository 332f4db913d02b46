// A plain static file server on this computer, for the tests and the benchmark.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { gzipSync } from "node:zlib";

/** Wasm is left out, and so goes as plain text, as on many a real host. */
const TYPES = { ".css": "text/css", ".html": "text/html", ".js": "text/javascript" };

export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/**
 * Calls `use(host)` with `root` served under `path`, and stops afterwards. `index` is the file that a folder stands for.
 * `host.sent` maps each file served to its bytes. `host.root` and `host.headers` may be changed meanwhile,
 * `host.replies` maps a path to the `[status, headers, body]` that replace its file, and `host.stop()` takes the host off the network.
 */
export async function withStaticHost(
  root,
  { path = "/", index = "index.html", headers = {}, types = {}, gzip = false },
  use,
) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    if (host.replies.has(pathname)) {
      const [status, headers, body] = host.replies.get(pathname);
      return response.writeHead(status, headers).end(body);
    }
    const asked = pathname.replace(/\/$/, `/${index}`);
    const name = normalize(`/${asked.slice(path.length)}`);
    const file = asked.startsWith(path) ? await readFile(join(host.root, name)).catch(() => null) : null;
    const body = file && gzip ? gzipSync(file) : file;
    if (body && gzip) response.setHeader("Content-Encoding", "gzip");
    if (body) host.sent.set(name, body);
    const type = { ...TYPES, ...types }[extname(name)] ?? "text/plain";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, ...host.headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const stop = () => server.close().closeAllConnections();
  const host = {
    root,
    headers,
    stop,
    sent: new Map(),
    replies: new Map(),
    address: `http://127.0.0.1:${server.address().port}${path}`,
  };
  try {
    return await use(host);
  } finally {
    stop();
  }
}
