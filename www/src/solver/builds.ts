/** The wasm builds of the site. The single-file page swaps this module for `builds-inline.ts`. */

import openings from "virtual:opening-builds";
import plainWasm from "../../pkg/plain/eldg_bg.wasm?url";
import threadsWasm from "../../pkg/threads/eldg_bg.wasm?url";
import { completed } from "./wasm-bodies.ts";

export interface Build {
  bytes(): Promise<BufferSource>;
  spawn(): Worker;
}

/** Bytes, not streaming compilation, which insists on a MIME type that plain hosts get wrong. */
async function download(url: string): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${url}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** The cut-down build that the page opened with, and the address of what it lacks. */
let opened: { part: Uint8Array; rest: string } | undefined;

export const plain: Build = {
  bytes: async () => (opened ? completed(opened.part, await download(opened.rest)) : download(plainWasm)),
  spawn: () => new Worker(new URL("../worker/plain.ts", import.meta.url), { type: "module" }),
};

export const threaded: Build | undefined =
  import.meta.env.MODE === "draft"
    ? undefined
    : {
        bytes: () => download(threadsWasm),
        spawn: () => new Worker(new URL("../worker/threads.ts", import.meta.url), { type: "module" }),
      };

/** The keys that leave a preset's run much as it is. */
const HARMLESS = /^(eldg|done|preset|title|note|cells|cfl|end_time|parameters\..*)$/;

/** A build with just enough for this link's first picture, if there is one and it would come sooner. */
export function openingBuild(link: string): Build | undefined {
  const keys = new URLSearchParams(link);
  const isPreset = [...keys.keys()].every((key) => HARMLESS.test(key));
  const [preset, model] = [keys.get("preset") ?? "", keys.get("model")];
  const found =
    openings.find((build) => !model && (isPreset || build.model) && build.presets.includes(preset)) ??
    openings.find((build) => build.model === (model ?? "transport"));
  if (!found || hasSiteAtHand()) return undefined;
  const bytes = async () => {
    const part = await download(found.url);
    opened = { part, rest: found.rest };
    return part;
  };
  return { bytes, spawn: plain.spawn };
}

function hasSiteAtHand(): boolean {
  try {
    return Boolean(navigator.serviceWorker?.controller);
  } catch {
    // A sandboxed frame may not even ask.
    return false;
  }
}
