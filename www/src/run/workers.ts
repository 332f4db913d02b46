import { MAX_THREADS, Remote } from "../solver/client.ts";
import { asProblem, type Problem } from "../solver/protocol.ts";
import type { Stepper } from "../worker/stepper.ts";
import type { Viewer } from "../worker/viewer.ts";

/** The two workers behind the run on screen. They live and die together. */
export class Workers {
  onDeath: ((cause: Problem) => void) | undefined;

  private constructor(
    readonly stepper: Remote<Stepper>,
    readonly viewer: Remote<Viewer>,
  ) {
    stepper.onDeath = viewer.onDeath = (cause) => {
      this.stop();
      this.onDeath?.(cause);
    };
  }

  static async start(): Promise<Workers> {
    const [stepper, viewer] = [Remote.start("stepper", MAX_THREADS), Remote.start("viewer", 1)];
    try {
      return new Workers(...(await Promise.all([stepper, viewer])));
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
