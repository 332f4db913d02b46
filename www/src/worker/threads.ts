import * as bindings from "../../pkg/threads/eldg.js";
import type { ThreadRequest } from "../solver/protocol.ts";
import type { Bindings } from "./bindings.ts";
import { serve } from "./serve.ts";

const PAGES_IN_A_MB = 16;
const FIRST_MB = 4;
/** The largest run, 512² cells of degree 3 with diffusion, a source and CF4, takes 1,120 MB. */
const MAX_MB = 1280;
const MIN_MB = 160;

/** Shared memory reserves its maximum at once, and a phone may refuse that. Smaller runs can do with less. */
function reserve(megabytes: number): WebAssembly.Memory {
  try {
    const [initial, maximum] = [FIRST_MB * PAGES_IN_A_MB, megabytes * PAGES_IN_A_MB];
    return new WebAssembly.Memory({ initial, maximum, shared: true });
  } catch (refusal) {
    if (megabytes <= MIN_MB) throw refusal;
    return reserve(megabytes / 2);
  }
}

/**
 * Stands in for `Worker` where the pool's library starts a thread, and has the page start it instead.
 * In Firefox, `new Worker` now and then never returns if it is called in a worker.
 */
class PoolWorker extends EventTarget {
  constructor(private readonly script: string | URL) {
    super();
  }

  /** The library sends one message, and waits for one reply. */
  postMessage(greeting: unknown): void {
    const { port1, port2: replies } = new MessageChannel();
    port1.onmessage = ({ data }) => this.dispatchEvent(new MessageEvent("message", { data }));
    const request: ThreadRequest = { script: String(this.script), greeting, replies };
    self.postMessage(request, { transfer: [replies] });
  }
}

serve(async ({ module, threads }) => {
  await bindings.default({ module_or_path: module, memory: reserve(MAX_MB) });
  Object.assign(self, { Worker: PoolWorker });
  if (threads > 1) await bindings.initThreadPool(threads);
  // The same classes, which TypeScript tells apart by their private constructors.
  return bindings as unknown as Bindings;
});
