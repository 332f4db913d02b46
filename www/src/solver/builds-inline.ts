/** The one-thread build, carried inside the page, which a `file:` address lets fetch nothing. */

import wasm from "../../pkg/plain/eldg_bg.wasm?url&inline";
import PlainWorker from "../worker/plain.ts?worker&inline";
import type { Build } from "./builds.ts";

export const plain: Build = {
  bytes: async () => (await fetch(wasm)).arrayBuffer(),
  spawn: () => new PlainWorker(),
};

export const threaded: Build | undefined = undefined;
