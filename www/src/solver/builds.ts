/** The wasm builds of the site. The single-file page swaps this module for `builds-inline.ts`. */

import plainSize from "../../pkg/plain/eldg_bg.wasm?size";
import plainWasm from "../../pkg/plain/eldg_bg.wasm?url";
import threadsSize from "../../pkg/threads/eldg_bg.wasm?size";
import threadsWasm from "../../pkg/threads/eldg_bg.wasm?url";
import { download } from "./download.ts";

export interface Build {
  bytes(): Promise<BufferSource>;
  spawn(): Worker;
}

export const plain: Build = {
  bytes: () => download(plainWasm, plainSize),
  spawn: () => new Worker(new URL("../worker/plain.ts", import.meta.url), { type: "module" }),
};

export const threaded: Build | undefined =
  import.meta.env.MODE === "draft"
    ? undefined
    : {
        bytes: () => download(threadsWasm, threadsSize),
        spawn: () => new Worker(new URL("../worker/threads.ts", import.meta.url), { type: "module" }),
      };
