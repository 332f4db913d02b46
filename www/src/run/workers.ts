import { openingBuild } from "../solver/builds.ts";
import { MOST_THREADS, Remote } from "../solver/client.ts";
import { asProblem, type Problem } from "../solver/protocol.ts";
import type { Stepper } from "../worker/stepper.ts";
import type { Viewer } from "../worker/viewer.ts";

/** The two workers behind the run on screen. They live and die together. */
export class Workers {
  onDeath: ((cause: Problem) => void) | undefined;

  private constructor(
    readonly stepper: Remote<Stepper>,
    readonly viewer: Remote<Viewer>,
    /** They hold the whole solver, and not only what one link's first picture needs. */
    readonly whole: boolean,
  ) {
    stepper.onDeath = viewer.onDeath = (cause) => {
      this.stop();
      this.onDeath?.(cause);
    };
  }

  static start(): Promise<Workers> {
    return Workers.join(Remote.start("stepper", MOST_THREADS), Remote.start("viewer", 1), true);
  }

  /** Workers that can show this link sooner than whole ones, if there can be any. */
  static async startFor(link: string): Promise<Workers | undefined> {
    const build = openingBuild(link);
    if (!build) return undefined;
    const [stepper, viewer] = [Remote.startWith("stepper", build), Remote.startWith("viewer", build)];
    return Workers.join(stepper, viewer, false).catch(() => undefined);
  }

  private static async join(
    stepper: Promise<Remote<Stepper>>,
    viewer: Promise<Remote<Viewer>>,
    whole: boolean,
  ) {
    try {
      return new Workers(...(await Promise.all([stepper, viewer])), whole);
    } catch (thrown) {
      for (const worker of [stepper, viewer]) worker.then((started) => started.stop()).catch(() => {});
      throw new Error(asProblem(thrown).message);
    }
  }

  get areThreaded(): boolean {
    return this.stepper.isThreaded;
  }

  stop(): void {
    this.stepper.stop();
    this.viewer.stop();
  }
}
