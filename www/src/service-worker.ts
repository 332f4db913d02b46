/**
 * Makes any static host as good as the best: it adds the headers that threads need, and keeps the site for use
 * offline. `vite.config.ts` fills in the release, so each new one is a new worker, which takes over at once.
 */

declare const RELEASE: {
  name: string;
  files: string[];
  headers: Record<string, string>;
  /** What is in the name of each asset of every release, and in the text of its page. */
  marks: { asset: string; page: string };
};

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
/** The folder's own address may give a listing, a redirect or another page. */
const PAGE = `${ROOT}index.html`;
/** Other sites on the same host share the storage. */
const PREFIX = `eldg ${ROOT} `;
const CACHE = PREFIX + RELEASE.name;
/** A network that neither answers nor fails is given up after this long. */
const PATIENCE_MS = 4000;

/** Keeps whatever is not kept yet. A browser, or another site on the host, may clear the cache at any time. */
async function fill(): Promise<void> {
  const cache = await caches.open(CACHE);
  const kept = new Set((await cache.keys()).map(({ url }) => url));
  // The page's name stays the same from release to release, so the browser's own copy may be stale.
  const wanted = [
    new Request(PAGE, { cache: "no-cache" }),
    ...RELEASE.files.map((file) => new Request(file)),
  ];
  await cache.addAll(wanted.filter(({ url }) => !kept.has(url)));
}

async function install(): Promise<void> {
  await fill();
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  // A tab that is still open on the last release may yet ask for its files.
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  // Not awaited: Firefox waits for each worker to answer, those of the thread pool never do, and no page would load.
  void worker.clients.claim();
}

/** The host's page if it answers, so that a new release shows at once, and else the kept one. */
async function newestPage(request: Request): Promise<Response> {
  const kept = await caches.match(PAGE, { cacheName: CACHE, ignoreVary: true });
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  if (!kept) return fresh;
  const late = new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([
    fresh.then((answer) => (answer.status < 500 ? answer : kept)).catch(() => kept),
    late,
  ]);
}

/** A redirect, a listing or somebody else's page is passed on as it is. */
async function page(request: Request): Promise<Response> {
  const response = await newestPage(request);
  return (await response.clone().text()).includes(RELEASE.marks.page) ? isolated(response) : response;
}

/** A file's name holds a hash of its contents, so a kept one is never stale. */
async function asset(request: Request): Promise<Response> {
  return isolated((await caches.match(request.url, { ignoreVary: true })) ?? (await fetch(request)));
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
  if (request.mode === "navigate" && (address === ROOT || address === PAGE)) event.respondWith(page(request));
  else if (address.startsWith(`${ROOT}assets/`) && address.includes(RELEASE.marks.asset, ROOT.length)) {
    event.respondWith(asset(request));
  }
});
// The page says when it has loaded. Offline, what is missing stays missing.
worker.addEventListener("message", (event) => event.waitUntil(fill().catch(() => {})));
