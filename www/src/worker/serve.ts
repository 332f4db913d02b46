/** The worker's end of `solver/client.ts`: takes a role, then answers calls on it one at a time. */

import { asProblem, type Boot, type Call, type Reply } from "../solver/protocol.ts";
import type { Bindings } from "./bindings.ts";
import { Jobs } from "./jobs.ts";
import { Stepper } from "./stepper.ts";
import { Viewer } from "./viewer.ts";

const ROLES = { stepper: Stepper, viewer: Viewer, jobs: Jobs };

/** Takes a lock and never gives it back. False where there are no locks, as on a `file:` address. */
function holdForLife(name: string): Promise<boolean> {
  return new Promise<boolean>((resolve, reject) => {
    navigator.locks.request(name, () => new Promise(() => resolve(true))).catch(reject);
  }).catch(() => false);
}

/** The pictures and saved states in an answer, which are handed over rather than copied. */
function bulk(value: unknown, found = new Set<Transferable>()): Set<Transferable> {
  if (value instanceof ImageBitmap) found.add(value);
  else if (value instanceof Uint8Array) found.add(value.buffer);
  else if (value instanceof Object && !ArrayBuffer.isView(value) && typeof Object(value)[0] !== "number") {
    for (const part of Object.values(value)) bulk(part, found);
  }
  return found;
}

export function serve(load: (boot: Boot) => Promise<Bindings>): void {
  let role: object;
  let wasm: Bindings;
  let previous = Promise.resolve();

  async function answer({ method, args }: Call): Promise<unknown> {
    if (method === "addMesh" || method === "addFile") return wasm[method](...(args as [string, Uint8Array]));
    if (method !== "boot") return Reflect.apply(Reflect.get(role, method), role, args);
    const boot = args[0] as Boot;
    wasm = await load(boot);
    role = new ROLES[boot.role](wasm);
    return holdForLife(boot.name);
  }

  self.onmessage = ({ data: call }: MessageEvent<Call>) => {
    previous = previous
      .then(() => answer(call))
      .then((value) =>
        self.postMessage({ id: call.id, value } satisfies Reply, { transfer: [...bulk(value)] }),
      )
      .catch((thrown) => self.postMessage({ id: call.id, problem: asProblem(thrown) } satisfies Reply));
  };
}
