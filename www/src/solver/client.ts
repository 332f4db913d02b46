/** A worker that runs the solver, and calls into it. */

import type { Session } from "../worker/session.ts";
import { type Build, plain, threaded } from "./builds.ts";
import type { Boot, Call, Problem, Reply } from "./protocol.ts";

const MOST_THREADS = 8;
/** A pool whose workers cannot load never says so. */
const POOL_PATIENCE_MS = 10_000;

const modules = new Map<Build, Promise<WebAssembly.Module>>();
let threadsWork = crossOriginIsolated && navigator.hardwareConcurrency > 1;

function compiled(build: Build): Promise<WebAssembly.Module> {
  const module = modules.get(build) ?? build.bytes().then(WebAssembly.compile);
  modules.set(build, module);
  return module;
}

export class Solver {
  /** Called if the worker dies by any hand but `stop`. */
  onDeath: ((cause: Problem) => void) | undefined;
  private readonly pending = new Map<number, { resolve(value: never): void; reject(cause: Problem): void }>();
  private calls = 0;
  private death: Problem | undefined;

  private constructor(private readonly worker: Worker) {
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("problem" in data && data.problem.kind === "crash") return this.die(data.problem.message);
      const caller = this.pending.get(data.id);
      this.pending.delete(data.id);
      if ("problem" in data) caller?.reject(data.problem);
      else caller?.resolve(data.value as never);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.die(event.message ?? "its script did not load");
    };
  }

  /** Uses threads where the page is cross-origin isolated, and one thread otherwise. */
  static async start(mostThreads = MOST_THREADS): Promise<Solver> {
    if (threaded && threadsWork) {
      try {
        return await Solver.boot(threaded, Math.min(navigator.hardwareConcurrency, mostThreads));
      } catch {
        threadsWork = false;
      }
    }
    return Solver.boot(plain, 1);
  }

  private static async boot(build: Build, threads: number): Promise<Solver> {
    const solver = new Solver(build.spawn());
    let timer: number | undefined;
    try {
      const boot: Boot = { module: await compiled(build), threads, lock: `eldg-${Math.random()}` };
      if (threads > 1) timer = window.setTimeout(() => solver.stop(), POOL_PATIENCE_MS);
      // A worker that is killed or closes sends no event, but it does let go of its lock.
      if (await solver.send<boolean>("boot", [boot])) {
        void navigator.locks.request(boot.lock, () => solver.die("its worker ended"));
      }
      return solver;
    } catch (cause) {
      solver.stop();
      throw cause;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Calls are answered in order. A refusal rejects with a `Problem`. */
  call<Method extends keyof Session>(
    method: Method,
    ...args: Parameters<Session[Method]>
  ): Promise<Awaited<ReturnType<Session[Method]>>> {
    return this.send(method, args);
  }

  stop(): void {
    this.onDeath = undefined;
    this.die("it was stopped");
  }

  private send<Value>(method: string, args: unknown[]): Promise<Value> {
    if (this.death) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      const call: Call = { id: ++this.calls, method, args };
      this.pending.set(call.id, { resolve, reject });
      this.worker.postMessage(call);
    });
  }

  private die(message: string): void {
    if (this.death) return;
    this.death = { kind: "crash", message };
    this.worker.terminate();
    for (const caller of this.pending.values()) caller.reject(this.death);
    this.pending.clear();
    this.onDeath?.(this.death);
  }
}
