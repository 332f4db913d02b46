import * as bindings from "../../pkg/threads/eldg.js";
import { serve } from "./serve.ts";
import type { Bindings } from "./session.ts";

serve(async ({ module, threads }) => {
  await bindings.default({ module_or_path: module });
  if (threads > 1) await bindings.initThreadPool(threads);
  // The same classes, which TypeScript tells apart by their private constructors.
  return bindings as unknown as Bindings;
});
