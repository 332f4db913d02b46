import * as bindings from "../../pkg/threads/eldg.js";
import type { Bindings } from "./bindings.ts";
import { serve } from "./serve.ts";

serve(async ({ module, threads, name }) => {
  await bindings.default({ module_or_path: module });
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
