/** The worker's end of `solver/client.ts`: answers calls on a `Session`, one at a time. */

import { asProblem, type Boot, type Call, type Frame, type Reply } from "../solver/protocol.ts";
import { type Bindings, Session } from "./session.ts";

/** Takes a lock and never gives it back. False where there are no locks, as on a `file:` address. */
function holdForLife(name: string): Promise<boolean> {
  return new Promise<boolean>((resolve, reject) => {
    navigator.locks.request(name, () => new Promise(() => resolve(true))).catch(reject);
  }).catch(() => false);
}

function images(value: unknown): ImageBitmap[] {
  const sides = (value as Partial<Frame> | undefined)?.sides ?? [];
  return sides.flatMap(({ picture }) => (picture.kind === "field" ? [picture.image] : []));
}

export function serve(load: (boot: Boot) => Promise<Bindings>): void {
  let session: Session;
  let previous = Promise.resolve();

  async function answer({ method, args }: Call): Promise<unknown> {
    if (method !== "boot") return Reflect.apply(session[method as keyof Session], session, args);
    const boot = args[0] as Boot;
    session = new Session(await load(boot));
    return holdForLife(boot.lock);
  }

  self.onmessage = ({ data: call }: MessageEvent<Call>) => {
    previous = previous
      .then(() => answer(call))
      .then((value) => self.postMessage({ id: call.id, value } satisfies Reply, { transfer: images(value) }))
      .catch((thrown) => self.postMessage({ id: call.id, problem: asProblem(thrown) } satisfies Reply));
  };
}
