/** The two wasm builds of the site. The single-file page swaps this module for `builds-inline.ts`. */

import plainWasm from "../../pkg/plain/eldg_bg.wasm?url";
import threadsWasm from "../../pkg/threads/eldg_bg.wasm?url";

export interface Build {
  bytes(): Promise<BufferSource>;
  spawn(): Worker;
}

/** Bytes, not streaming compilation, which insists on a MIME type that plain hosts get wrong. */
async function download(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${url}`);
  return response.arrayBuffer();
}

export const plain: Build = {
  bytes: () => download(plainWasm),
  spawn: () => new Worker(new URL("../worker/plain.ts", import.meta.url), { type: "module" }),
};

export const threaded: Build | undefined =
  import.meta.env.MODE === "draft"
    ? undefined
    : {
        bytes: () => download(threadsWasm),
        spawn: () => new Worker(new URL("../worker/threads.ts", import.meta.url), { type: "module" }),
      };
