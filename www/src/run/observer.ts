/** Keeps the viewer at work: drawing the newest moment, and between frames measuring those that were recorded. */

import type { Remote } from "../solver/client.ts";
import {
  type Diagnostics,
  type Frame,
  type FrameRequest,
  isDeath,
  type Moment,
  release,
} from "../solver/protocol.ts";
import type { Viewer } from "../worker/viewer.ts";
import { bytesOf, TIMELINE_BYTES, type Timeline } from "./timeline.ts";

const FRAME_MS = 16;
/** Moving frames are spaced by this many times their cost, which leaves the processor to the solver. */
const SPACING = 3;
/** But frames that can come this often do, so that the picture moves smoothly. */
const SMOOTH_MS = 40;
/** The longest spell of measuring. */
const MEASURING_MS = 15;
/** Each moment sent is copied, so no more are sent than twice the last batch, nor more than this. */
const LARGEST_BATCH = 256;

/** The time from the start of a moving frame that took this long to the start of the next. */
const spacing = (cost: number) =>
  Math.min(SPACING * cost, SMOOTH_MS + SPACING * Math.max(0, cost - SMOOTH_MS));

export interface ObserverEvents {
  /** What to draw now, if anything can be. */
  wanted(): { moment: Moment; request: FrameRequest } | undefined;
  drawn(frame: Frame): void;
  measured(): void;
  /** `owing` or `working` may have changed. */
  stirred(): void;
  failed(thrown: unknown): void;
}

export class Observer {
  working = false;
  /** How many frames the user has asked for, and how many of those requests have been met. */
  private asked = 0;
  private met = 0;
  private stale = false;
  private backlog: Moment[] = [];
  private batch = 1;
  private nextFrameAt = 0;
  /** What a row took to measure, lately. */
  private rowMs = 0;
  private isRetired = false;

  constructor(
    private viewer: Remote<Viewer>,
    private readonly timeline: Timeline,
    private readonly events: ObserverEvents,
  ) {}

  /** A frame that the user asked for is not yet on screen. */
  get owing(): boolean {
    return this.met < this.asked;
  }

  /** Asks for a frame. A passing one may wait its turn. */
  redraw(isPassing = false): void {
    this.stale = true;
    if (!isPassing) this.asked += 1;
    this.wake();
  }

  /** Asks for a row of history. If the solver gets too far ahead, every other waiting row is given up. */
  measure(moment: Moment): void {
    if (this.timeline.hasRow(moment)) return;
    this.backlog.push(moment);
    if (this.backlog.length > 2 && this.backlog.length * bytesOf([moment]) > TIMELINE_BYTES) {
      this.backlog = this.backlog.filter((_, at, all) => at % 2 === 0 || at === all.length - 1);
    }
    this.wake();
  }

  /** Gives up the rows that a change at `moment` has made untrue. */
  forgetAfter(moment: Moment): void {
    this.backlog = this.backlog.filter(({ index }) => index <= moment.index);
  }

  /** Goes on with another viewer. */
  attach(viewer: Remote<Viewer>): void {
    this.viewer = viewer;
    this.redraw();
  }

  retire(): void {
    [this.isRetired, this.stale, this.backlog] = [true, false, []];
  }

  private wake(): void {
    if (!this.working && !this.isRetired) void this.work();
  }

  private async work(): Promise<void> {
    this.working = true;
    const { viewer } = this;
    try {
      // Whoever asked may be half way through a change.
      await Promise.resolve();
      while (this.stale || this.backlog.length) {
        const early = this.owing ? 0 : this.nextFrameAt - performance.now();
        // Rows give way to a frame, unless the user waits for one and they are about to catch up with it.
        const room = !this.stale || (this.owing && this.backlog.length <= this.batch) ? Infinity : early;
        if (this.backlog.length && room > this.rowMs) await this.measureSome(room - this.rowMs);
        else if (early > 0) await new Promise((wake) => setTimeout(wake, early));
        if (this.stale && (this.owing || performance.now() >= this.nextFrameAt)) await this.draw();
      }
    } catch (thrown) {
      if (!isDeath(thrown)) {
        this.backlog = [];
        this.events.failed(thrown);
      }
    }
    [this.working, this.met] = [false, this.asked];
    // The viewer was replaced in the middle of a call.
    if (viewer !== this.viewer) this.redraw();
    this.events.stirred();
  }

  private async measureSome(milliseconds: number): Promise<void> {
    const [sent, start] = [this.backlog.slice(0, this.batch), performance.now()];
    const rows = await this.viewer.call("measure", sent, Math.min(milliseconds, MEASURING_MS));
    this.rowMs = (performance.now() - start) / rows.length;
    this.batch = Math.min(2 * rows.length, LARGEST_BATCH);
    this.addRows(sent.slice(0, rows.length), rows);
  }

  private addRows(done: Moment[], rows: Diagnostics[][]): void {
    for (const [at, figures] of rows.entries()) {
      const moment = done[at] as Moment;
      if (this.backlog.includes(moment)) this.timeline.addRow(moment, figures);
    }
    this.backlog = this.backlog.filter((moment) => !done.includes(moment));
    if (!this.isRetired) this.events.measured();
  }

  private async draw(): Promise<void> {
    const [wanted, start, asked] = [this.events.wanted(), performance.now(), this.asked];
    this.stale = false;
    if (!wanted) return;
    const drawing = await this.viewer.call("draw", wanted.moment, wanted.request);
    if (this.isRetired) return release(drawing);
    this.nextFrameAt =
      start + Math.max(FRAME_MS, wanted.request.moving ? spacing(performance.now() - start) : 0);
    if (this.backlog.includes(wanted.moment)) this.addRows([wanted.moment], [drawing.row]);
    this.met = asked;
    this.events.drawn({ ...drawing, moment: wanted.moment });
    this.events.stirred();
  }
}
