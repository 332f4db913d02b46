import * as bindings from "../../pkg/threads/eldg.js";
import type { Bindings } from "./bindings.ts";
import { serve } from "./serve.ts";

const PAGES_IN_A_MB = 16;
const FIRST_MB = 4;
/** The largest run, 512² cells of degree 3 with diffusion, a source and CF4, takes 1,120 MB. */
const MOST_MB = 1280;
const LEAST_MB = 160;

/** Shared memory reserves its maximum at once, and a phone may refuse that. Smaller runs can do with less. */
function reserve(megabytes: number): WebAssembly.Memory {
  try {
    const [initial, maximum] = [FIRST_MB * PAGES_IN_A_MB, megabytes * PAGES_IN_A_MB];
    return new WebAssembly.Memory({ initial, maximum, shared: true });
  } catch (refusal) {
    if (megabytes <= LEAST_MB) throw refusal;
    return reserve(megabytes / 2);
  }
}

serve(async ({ module, threads, name }) => {
  await bindings.default({ module_or_path: module, memory: reserve(MOST_MB) });
  // The pool starts its own workers. Each is given this one's name, for `pool-alarm.ts`.
  self.Worker = class extends Worker {
    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, { ...options, name });
    }
  };
  if (threads > 1) await bindings.initThreadPool(threads);
  // The same classes, which TypeScript tells apart by their private constructors.
  return bindings as unknown as Bindings;
});
