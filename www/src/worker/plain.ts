import * as bindings from "../../pkg/plain/eldg.js";
import { serve } from "./serve.ts";

serve(async ({ module }) => {
  await bindings.default({ module_or_path: module });
  return bindings;
});
