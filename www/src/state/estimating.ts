/** Estimates the error at the end of the run on screen, unasked, in a worker of its own. */

import { Job } from "../solver/job.ts";
import type { LiveRun } from "./live-run.ts";
import { FIRST_STATE } from "./state.ts";
import type { Store } from "./store.ts";

/** A drag changes the run many times a second, and only its last value deserves a worker. */
const PATIENCE_MS = 300;
const POLL_MS = 20;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export class Estimating {
  /** What decides the run's end: its link and its mesh, or else the moment at which it was last changed. */
  private subject: unknown[] = [];
  private stopper = new AbortController();

  constructor(
    private readonly store: Store,
    private readonly live: () => LiveRun | undefined,
  ) {}

  /** Starts afresh if the run now leads to another end. Call it after each action. */
  follow(): void {
    const { scenario, mesh } = this.store.state;
    const subject = [this.live()?.lastChange ?? scenario?.link, mesh];
    if (subject.every((part, at) => part === this.subject[at])) return;
    this.subject = subject;
    this.want(true);
  }

  /** Drops the estimate, and perhaps starts another. */
  want(running: boolean): void {
    this.stopper.abort();
    this.stopper = new AbortController();
    this.store.update({ estimate: { ...FIRST_STATE.estimate, running } });
    if (running) void this.estimate(this.stopper.signal);
  }

  private async estimate(stop: AbortSignal): Promise<void> {
    await sleep(PATIENCE_MS);
    await this.turn(stop);
    const live = this.live();
    if (stop.aborted || !live) return;
    // Twins cannot repeat a stroke, so they start from the last one. Otherwise the steps already taken are spared.
    const from = live.lastChange ?? live.timeline.last;
    const job = new Job(async (worker) => {
      await worker.call("startEstimate", from.runs[0].state);
      for (let running = true; running; ) {
        await this.turn(stop);
        const { estimate, progress } = await worker.call("advanceEstimate");
        running = !estimate;
        this.store.update({ estimate: { result: estimate ?? undefined, progress, running } });
      }
    }, 1);
    stop.addEventListener("abort", () => job.cancel());
    const problem = await job.done;
    if (!problem || stop.aborted) return;
    const line = "Error not confirmed";
    const result = { line, warning: `${line}. ${problem.message}` };
    this.store.update({ estimate: { result, progress: 1, running: false } });
  }

  /** Waits until nothing that the user is watching needs the processor. */
  private async turn(stop: AbortSignal): Promise<void> {
    const isBusy = () => {
      const { changing, tracing, study, view } = this.store.state;
      const live = this.live();
      // A race times its steps.
      const isRacing = view.mode === "race" && live?.player.running;
      return changing || tracing || study.running || isRacing || live?.isWorking;
    };
    while (!stop.aborted && isBusy()) await sleep(POLL_MS);
  }
}
