/**
 * Makes any static host as good as the best: it adds the headers that threads need, and keeps the site for use
 * offline. `vite.config.ts` fills in the release, so each new one is a new worker, which takes over at once.
 */

declare const RELEASE: { name: string; files: string[]; headers: Record<string, string> };

// TypeScript cannot check the types of a page and of a service worker together, so these stand in.
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = self as unknown as {
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const ROOT = new URL("./", location.href).href;
/** Other sites on the same host share the storage. */
const PREFIX = `eldg ${ROOT} `;
/** A network that neither answers nor fails is given up after this long. */
const PATIENCE_MS = 4000;

async function install(): Promise<void> {
  const cache = await caches.open(PREFIX + RELEASE.name);
  // The page's name stays the same from release to release, so the browser's own copy may be stale.
  await cache.addAll([new Request(ROOT, { cache: "no-cache" }), ...RELEASE.files]);
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  const others = (await caches.keys()).filter(
    (name) => name.startsWith(PREFIX) && name !== PREFIX + RELEASE.name,
  );
  // A tab that is still open on the last release may yet ask for its files.
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  // Not awaited: Firefox waits for each worker to answer, those of the thread pool never do, and no page would load.
  void worker.clients.claim();
}

/** The host's page if it answers, so that a new release shows at once, and else the kept one. */
async function page(): Promise<Response> {
  const kept = await caches.match(ROOT, { cacheName: PREFIX + RELEASE.name, ignoreVary: true });
  const fresh = fetch(ROOT, { cache: "no-cache", redirect: "manual" });
  if (!kept) return fresh;
  const late = new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([
    fresh.then((answer) => (answer.status < 500 ? answer : kept)).catch(() => kept),
    late,
  ]);
}

/** A file's name holds a hash of its contents, so a kept one is never stale. */
async function asset(request: Request): Promise<Response> {
  return (await caches.match(request.url, { ignoreVary: true })) ?? fetch(request);
}

function isolated(response: Response): Response {
  // A redirect, as to a login page, cannot be read and is passed on as it is.
  if (!response.status) return response;
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(RELEASE.headers)) headers.set(name, value);
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const [address = ""] = request.url.split(/[?#]/);
  // Whatever else lives in the same folder, such as a course's own pages, is none of this worker's business.
  if (request.method !== "GET") return;
  if (address === ROOT || address === `${ROOT}index.html`) event.respondWith(page().then(isolated));
  else if (address.startsWith(`${ROOT}assets/`)) event.respondWith(asset(request).then(isolated));
});
