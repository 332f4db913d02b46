/** The run on screen: joins its player, its timeline, its observer and its recorder, and writes what they find into the state. */

import { Observer } from "../run/observer.ts";
import { Player } from "../run/player.ts";
import { Recorder } from "../run/recorder.ts";
import type { Timeline } from "../run/timeline.ts";
import type { Workers } from "../run/workers.ts";
import { type Frame, type Moment, release } from "../solver/protocol.ts";
import { frameRequest } from "../stage/layout.ts";
import { shownPlace } from "./fields.ts";
import { recordingFor } from "./measuring.ts";
import { keepsRunning } from "./state.ts";
import type { Store } from "./store.ts";

export class LiveRun {
  readonly player: Player;
  /** The first moment since the run was last changed other than by a step, if it ever was. */
  lastChange: Moment | undefined;
  private readonly observer: Observer;
  private readonly recorder: Recorder;
  /** What the last frame was asked to look like. */
  private requested = "";
  private isRetired = false;
  private cannotExtend = false;
  /** The place of the field that the state's figures are of. */
  private field: number;

  /** `isLoaded` says that the stepper is at `moment` already. */
  constructor(
    private readonly store: Store,
    workers: Workers,
    readonly timeline: Timeline,
    moment: Moment,
    isLoaded: boolean,
    private readonly events: { failed(thrown: unknown): void; ranOut(): void },
  ) {
    const { failed } = events;
    this.lastChange = timeline.kept.find(({ branch }) => branch > 0 && branch === timeline.last.branch);
    this.field = shownPlace(store.state.scenario, store.state.view);
    const stirred = () => this.stir();
    this.observer = new Observer(workers.viewer, timeline, {
      wanted: () => this.wanted(),
      drawn: (frame) => this.show(frame),
      measured: () => {
        store.update(this.histories());
        if (!this.player.running && !this.player.settling) this.redrawIfChanged();
      },
      stirred,
      failed,
    });
    this.recorder = new Recorder(workers.viewer, timeline, {
      recorded: (series) => store.update({ series }),
      stirred,
      failed,
    });
    this.player = new Player(workers.stepper, timeline, moment, isLoaded, {
      moved: () => {
        this.observer.redraw(this.player.running);
        this.askForTime();
      },
      recorded: (recorded) => {
        this.observer.measure(recorded);
        this.record();
      },
      stirred,
      failed,
    });
    release(store.state.frame);
    store.update({
      ...this.freshFigures(),
      series: { samples: [] },
      frame: undefined,
      over: false,
      drawing: true,
    });
    this.observer.measure(timeline.first);
    this.observer.redraw();
  }

  /** Follows the state's wish to play, and draws again if the picture should now look different. */
  follow(): void {
    const { playing, view } = this.store.state;
    const speed = view.speed === "max" ? Infinity : Number(view.speed);
    this.player.play(playing ? speed : 0);
    this.redrawIfChanged();
    this.record();
    const { frame } = this.store.state;
    if (frame) this.store.update({ over: this.isLast(frame.moment) });
    this.askForTime();
    this.stir();
  }

  /** It has reached its end, and is to keep running. */
  get needsMoreTime(): boolean {
    return this.player.over && !this.isLast(this.player.moment);
  }

  /** Like `alter`, for a later end and nothing else. */
  async extend(change: () => Promise<Moment | undefined>): Promise<void> {
    this.cannotExtend = !(await this.player.alter(change).catch((thrown) => this.events.failed(thrown)));
  }

  /** The stepper or the viewer has work in hand. */
  get isWorking(): boolean {
    return this.player.stepping || this.observer.working || this.recorder.working;
  }

  /** See `Player.alter`. */
  async alter(change: () => Promise<Moment | undefined>, keepsPast = true): Promise<boolean> {
    const from = this.player.moment;
    if (!(await this.player.alter(change, keepsPast))) return false;
    this.lastChange = this.player.moment;
    this.observer.forgetAfter(from);
    this.observer.redraw();
    const traced = new Map([...this.store.state.traced].filter(([index]) => index <= from.index));
    this.store.update({ ...this.histories(), traced });
    return true;
  }

  /** Goes on in other workers. Call it while the player is held. */
  attach({ stepper, viewer }: Workers): void {
    this.player.attach(stepper);
    this.observer.attach(viewer);
    this.recorder.viewer = viewer;
  }

  retire(): void {
    this.isRetired = true;
    this.player.retire();
    this.observer.retire();
    this.record();
    this.store.update({ drawing: false });
  }

  private record(): void {
    const { scenario, view } = this.store.state;
    this.recorder.follow(scenario && !this.isRetired ? recordingFor(scenario, view) : undefined);
  }

  private histories() {
    const histories =
      this.store.state.scenario?.fields.map((_, field) => this.timeline.historyOf(field)) ?? [];
    return { histories, history: histories[this.field] ?? [] };
  }

  private freshFigures() {
    return { magnitude: 0, ...this.histories(), start: this.timeline.start?.[this.field] };
  }

  private isLast(moment: Moment): boolean {
    const goesOn = keepsRunning(this.store.state) && !this.cannotExtend && !moment.runs[0].failure;
    return moment.over && !this.timeline.nextBranch(moment) && !goesOn;
  }

  private askForTime(): void {
    if (this.store.state.playing && !this.isRetired && this.needsMoreTime) this.events.ranOut();
  }

  private request() {
    const { state } = this.store;
    const soFar = this.timeline.rangeUpTo(this.player.moment, shownPlace(state.scenario, state.view));
    return frameRequest(state, this.player.running || (this.needsMoreTime && state.playing), soFar);
  }

  private redrawIfChanged(): void {
    if (JSON.stringify(this.request()) !== this.requested) this.observer.redraw();
  }

  private wanted() {
    const request = this.request();
    this.requested = JSON.stringify(request);
    return request && { moment: this.player.moment, request };
  }

  private stir(): void {
    const { player, observer, recorder } = this;
    if (this.isRetired) return;
    this.store.update({
      drawing:
        player.settling || observer.owing || ((observer.working || recorder.working) && !player.running),
    });
  }

  private show(frame: Frame): void {
    const { store, timeline } = this;
    const { moment } = frame;
    const previous = store.state.frame;
    release(previous);
    const isOtherField = frame.field !== this.field;
    this.field = frame.field;
    const reached = Math.max(timeline.last.time, moment.time);
    const { min, max } = frame.sides[0].diagnostics;
    const sizes = moment.branch ? [] : [min, max, ...(frame.kept ?? [])].map(Math.abs);
    store.update({
      ...(isOtherField && { ...this.freshFigures(), traced: new Map() }),
      frame,
      magnitude: Math.max(isOtherField ? 0 : store.state.magnitude, ...sizes),
      over: this.isLast(moment),
      span: { start: timeline.first.time, reached, end: Math.max(timeline.last.endTime, reached) },
    });
    moment.runs.forEach(({ failure }, side) => {
      if (!failure || previous?.moment.runs[side]?.failure) return;
      const place = moment.runs.length === 1 ? "" : `Racer ${side + 1}: `;
      store.update({ notice: { problem: { ...failure, message: place + failure.message } } });
    });
  }
}
