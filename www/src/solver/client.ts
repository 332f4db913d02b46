/** A worker that holds the solver in one of its roles, and calls into it. */

import type { Jobs } from "../worker/jobs.ts";
import type { Stepper } from "../worker/stepper.ts";
import type { Viewer } from "../worker/viewer.ts";
import { type Build, plain, threaded } from "./builds.ts";
import type { Boot, Call, Problem, Reply, ThreadRequest } from "./protocol.ts";

export interface Roles {
  stepper: Stepper;
  viewer: Viewer;
  jobs: Jobs;
}

type Method<Role, Name extends keyof Role> = Extract<Role[Name], (...args: never) => unknown>;

export const MAX_THREADS = 8;
/** A pool whose workers neither start nor fail is given up after this long. */
const POOL_PATIENCE_MS = 10_000;

const modules = new Map<Build, Promise<WebAssembly.Module>>();
/** Shared memory needs cross-origin isolation, and some builds of WebKit lack it even then. */
let threadsWork =
  crossOriginIsolated && "SharedArrayBuffer" in globalThis && navigator.hardwareConcurrency > 1;

function compiled(build: Build): Promise<WebAssembly.Module> {
  const module = modules.get(build) ?? build.bytes().then(WebAssembly.compile);
  modules.set(build, module);
  // A download that failed is tried again by the next worker.
  module.catch(() => modules.delete(build));
  return module;
}

export class Remote<Role> {
  /** The files that a scenario may name. Each worker is given them before its next call. */
  static readonly files = new Map<string, Uint8Array>();
  /** Called if the worker dies by any hand but `stop`. */
  onDeath: ((cause: Problem) => void) | undefined;
  private readonly pending = new Map<number, { resolve(value: never): void; reject(cause: Problem): void }>();
  private readonly worker: Worker;
  private readonly pool: Worker[] = [];
  private readonly name = `eldg-${Math.random()}`;
  private readonly givenFiles = new Map<string, Uint8Array>();
  private alarm: BroadcastChannel | undefined;
  private calls = 0;
  private death: Problem | undefined;

  private constructor(private readonly build: Build) {
    this.worker = build.spawn();
    this.worker.onmessage = ({ data }: MessageEvent<Reply | ThreadRequest>) => {
      if ("script" in data) return this.startThread(data);
      if ("problem" in data && data.problem.kind === "crash") return this.crash(data.problem.message);
      const caller = this.pending.get(data.id);
      this.pending.delete(data.id);
      if ("problem" in data) caller?.reject(data.problem);
      else caller?.resolve(data.value as never);
    };
    this.worker.onerror = (event) => this.fail(event);
  }

  /** Uses threads where the page is cross-origin isolated, until the threaded build fails once. */
  static async start<Name extends keyof Roles>(role: Name, maxThreads: number): Promise<Remote<Roles[Name]>> {
    if (threaded && threadsWork) {
      try {
        return await new Remote<Roles[Name]>(threaded).boot(
          role,
          Math.min(navigator.hardwareConcurrency, maxThreads),
        );
      } catch {
        threadsWork = false;
      }
    }
    return new Remote<Roles[Name]>(plain).boot(role, 1);
  }

  get isThreaded(): boolean {
    return this.build === threaded;
  }

  /** Calls are answered in order. A refusal rejects with a `Problem`. */
  call<Name extends keyof Role & string>(
    method: Name,
    ...args: Parameters<Method<Role, Name>>
  ): Promise<Awaited<ReturnType<Method<Role, Name>>>> {
    // These were all accepted once already, so only the worker's death can fail them, and the call tells of that.
    for (const [name, file] of Remote.files)
      if (this.givenFiles.get(name) !== file) this.addFile(name, file).catch(() => {});
    return this.send(method, args);
  }

  /** With `isMesh` it is read at once, and so may be refused. */
  addFile(name: string, file: Uint8Array, isMesh = false): Promise<void> {
    this.givenFiles.set(name, file);
    return this.send(isMesh ? "addMesh" : "addFile", [name, file]);
  }

  stop(): void {
    this.end("it was stopped");
  }

  private async boot(role: keyof Roles, threads: number): Promise<this> {
    let timer: number | undefined;
    try {
      const boot: Boot = { role, module: await compiled(this.build), threads, name: this.name };
      if (threads > 1) {
        timer = window.setTimeout(() => this.stop(), POOL_PATIENCE_MS);
        // The worker would wait for ever on a thread of its pool that has crashed, so the thread tells the page.
        this.alarm = new BroadcastChannel(this.name);
        this.alarm.onmessage = ({ data }) => this.crash(String(data));
      }
      // A worker that is killed or closes sends no event, but it does let go of its lock.
      if (await this.send<boolean>("boot", [boot])) {
        void navigator.locks.request(this.name, () => this.crash("its worker ended"));
      }
      return this;
    } catch (cause) {
      this.stop();
      throw cause;
    } finally {
      clearTimeout(timer);
    }
  }

  /** The thread is given this worker's name, for `pool-alarm.ts`. */
  private startThread({ script, greeting, replies }: ThreadRequest): void {
    if (this.death) return;
    const thread = new Worker(script, { type: "module", name: this.name });
    thread.onmessage = ({ data }) => replies.postMessage(data);
    thread.onerror = (event) => this.fail(event);
    thread.postMessage(greeting);
    this.pool.push(thread);
  }

  private send<Value>(method: string, args: unknown[]): Promise<Value> {
    if (this.death) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      const call: Call = { id: ++this.calls, method, args };
      this.pending.set(call.id, { resolve, reject });
      this.worker.postMessage(call);
    });
  }

  private fail(event: ErrorEvent): void {
    event.preventDefault();
    this.crash(event.message ?? "its script did not load");
  }

  private crash(message: string): void {
    if (this.death) return;
    if (this.isThreaded) threadsWork = false;
    const cause = this.end(message);
    this.onDeath?.(cause);
  }

  private end(message: string): Problem {
    this.death ??= { kind: "crash", message };
    for (const worker of [this.worker, ...this.pool]) worker.terminate();
    this.alarm?.close();
    for (const caller of this.pending.values()) caller.reject(this.death);
    this.pending.clear();
    return this.death;
  }
}
