/**
 * Has the viewer measure a run along its timeline, for the plot of measurements and the x–t diagram.
 * A long step is also measured at times within it, so that a run of a few steps gives a smooth curve.
 */

import type { Remote } from "../solver/client.ts";
import { isDeath, type Moment, type Recording, type Series } from "../solver/protocol.ts";
import type { Viewer } from "../worker/viewer.ts";
import type { Timeline } from "./timeline.ts";

/** The fewest and the most samples in a run. */
const SAMPLES = { min: 200, max: 1000 };
/** New samples are passed on this often, since each batch redraws the canvas. */
const BATCH_MS = 40;

export interface RecorderEvents {
  recorded(series: Series): void;
  /** `working` may have changed. */
  stirred(): void;
  failed(thrown: unknown): void;
}

export class Recorder {
  working = false;
  private wanted: Recording | undefined;

  constructor(
    public viewer: Remote<Viewer>,
    private readonly timeline: Timeline,
    private readonly events: RecorderEvents,
  ) {}

  /** Call it whenever the timeline or what is wanted may have changed. With nothing wanted, it stops. */
  follow(wanted: Recording | undefined): void {
    this.wanted = wanted;
    if (wanted) this.timeline.record(JSON.stringify(wanted));
    if (wanted && !this.working) void this.work();
  }

  /** The next time to sample, and the moment to reach it from. */
  private next(): { from: Moment; time: number } | undefined {
    const { kept, samples, first } = this.timeline;
    const last = samples.at(-1)?.time;
    if (last === undefined) return { from: first, time: first.time };
    const [longest, shortest] = [first.lap / SAMPLES.min, first.lap / SAMPLES.max];
    const at = kept.findIndex(({ time, over }) => time > last + (over ? 0 : shortest));
    const [before, after] = [kept[at - 1], kept[at]];
    const time = (Math.floor((last + shortest) / longest) + 1) * longest;
    if (before && after && after.index - before.index <= 1 && time < after.time - shortest)
      return { from: before, time };
    return after && { from: after, time: after.time };
  }

  private async work(): Promise<void> {
    this.working = true;
    try {
      do {
        const deadline = performance.now() + BATCH_MS;
        while (performance.now() < deadline && (await this.takeSample()));
        await this.passOn();
      } while (this.wanted && this.next());
    } catch (thrown) {
      if (!isDeath(thrown)) this.events.failed(thrown);
    }
    this.working = false;
    this.events.stirred();
  }

  /** False if there is none to take. */
  private async takeSample(): Promise<boolean> {
    const [{ wanted, timeline }, next] = [this, this.next()];
    if (!wanted || !next) return false;
    const { samples } = timeline;
    const sample = await this.viewer.call("sample", next.from, next.time, wanted);
    // The run, or what is wanted of it, may have changed meanwhile.
    if (timeline.samples === samples) timeline.addSample(sample);
    return true;
  }

  private async passOn(): Promise<void> {
    const { samples } = this.timeline;
    const low = Math.min(...samples.map(({ line }) => line?.range[0] ?? 0));
    const high = Math.max(...samples.map(({ line }) => line?.range[1] ?? 0));
    const colourBar = samples[0]?.line && (await this.viewer.call("colourBar", low, high));
    if (this.wanted) this.events.recorded({ samples, colourBar });
  }
}
