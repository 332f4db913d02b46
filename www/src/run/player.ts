/** Moves a run along its timeline: plays it, steps it and seeks in it. It decides when steps are taken, never how long they are. */

import type { Remote } from "../solver/client.ts";
import { type Goal, isDeath, LONG_STEP, type Moment, reaches } from "../solver/protocol.ts";
import type { Stepper } from "../worker/stepper.ts";
import type { Timeline } from "./timeline.ts";

/** At speed 1 a run plays at this many steps a second, within the bounds on its length in seconds. */
const PACE = { steps: 25, shortest: 3, longest: 20 };
const TICK_MS = 16;
/** Time lost to a slow step or a hidden tab is made up only to this many seconds. */
const MAX_LAG = 0.25;
/** While answers come this quickly, the next request is sent ahead, so that the stepper never waits for it. */
const QUICK_MS = 400;

/** How long a run takes to play at speed 1. */
export const playingSeconds = ({ lap, stepSize }: Moment) =>
  Math.min(Math.max(lap / stepSize / PACE.steps || 0, PACE.shortest), PACE.longest);

export interface PlayerEvents {
  /** The run is at a new moment that should be shown. */
  moved(): void;
  recorded(moment: Moment): void;
  /** `settling` or `running` may have changed. */
  stirred(): void;
  failed(thrown: unknown): void;
}

export class Player {
  /** How many times the usual pace to play at, or 0 if paused. */
  private speed = 0;
  private goal: Goal | undefined;
  /** The time that should be on screen by now, when playing at a pace. */
  private due = 0;
  private clock = 0;
  private ticker: number | undefined;
  private readonly requests = new Set<Promise<void>>();
  private isQuick = false;
  private isHeld = false;
  /** The stepper has died, and no other has been attached yet. */
  private isStalled = false;
  /** The id of the moment that the stepper is at, and whether it is half way through a step from there. */
  private loaded: { id: number; exactly: boolean } | undefined;

  constructor(
    private stepper: Remote<Stepper>,
    readonly timeline: Timeline,
    public moment: Moment,
    isLoaded: boolean,
    private readonly events: PlayerEvents,
  ) {
    if (isLoaded) this.loaded = { id: moment.id, exactly: true };
  }

  /** Nothing follows the present moment. */
  get over(): boolean {
    return this.moment.over && !this.timeline.nextBranch(this.moment);
  }

  get running(): boolean {
    return this.speed > 0 && !this.over;
  }

  get stepping(): boolean {
    return this.requests.size > 0;
  }

  /** On its way to a moment where it will rest. */
  get settling(): boolean {
    return !this.running && !this.isStalled && (this.goal !== undefined || this.requests.size > 0);
  }

  play(speed: number): void {
    if (speed === this.speed) return;
    [this.speed, this.due, this.clock] = [speed, this.moment.time, performance.now()];
    if (speed > 0) this.goal = undefined;
    this.pump();
  }

  /** One step on or back from where the run is, or is going. Call it while held. */
  step(by: 1 | -1): void {
    const from = this.goal && Number.isFinite(this.goal.index) ? this.goal.index : this.moment.index;
    this.seek({ index: Math.max(0, by > 0 ? Math.floor(from) + 1 : Math.ceil(from) - 1), time: Infinity });
  }

  /** Goes to the first moment that reaches `goal`, and rests there. Call it while held. */
  seek(goal: Goal): void {
    this.speed = 0;
    this.goal = goal;
    this.moment = this.timeline.startFor(goal, this.moment);
  }

  /** Changes the present moment in the stepper, and goes on from what that makes of it. Call it while held. */
  async alter(change: () => Promise<Moment | undefined>, keepsPast = true): Promise<boolean> {
    if (!this.loaded?.exactly) this.loaded = undefined;
    await this.load(this.moment);
    const altered = await change();
    if (!altered) return false;
    if (keepsPast) this.timeline.branch(this.moment, altered);
    else this.timeline.restartAt(this.moment, altered);
    [this.moment, this.goal, this.loaded] = [altered, undefined, { id: altered.id, exactly: true }];
    this.events.moved();
    return true;
  }

  /** Lets the steps under way finish, and takes no more until `release`. */
  async hold(): Promise<void> {
    this.isHeld = true;
    await Promise.all(this.requests);
  }

  release(): void {
    this.isHeld = false;
    this.pump();
  }

  /** Goes on with another stepper. Call it while held. */
  attach(stepper: Remote<Stepper>): void {
    [this.stepper, this.loaded, this.isStalled] = [stepper, undefined, false];
  }

  /** Takes no more steps, ever. */
  retire(): void {
    this.play(0);
    this.goal = undefined;
    this.pump();
  }

  /** Brings the stepper to the present moment, by restoring `state` if it is elsewhere. */
  private async load(state: Moment): Promise<void> {
    if (this.loaded?.id === this.moment.id) return;
    this.loaded = { id: this.moment.id, exactly: state === this.moment };
    await this.stepper.call("restore", state).catch((thrown) => {
      this.loaded = undefined;
      throw thrown;
    });
  }

  private tick(): void {
    const now = performance.now();
    const { lap, time } = this.moment;
    const rate = (this.speed * lap) / playingSeconds(this.moment);
    const due = Math.max(this.due, time - LONG_STEP * lap) + (rate * (now - this.clock)) / 1000;
    [this.due, this.clock] = [Math.min(due, time + rate * MAX_LAG), now];
    this.pump();
  }

  /** Does whatever is next on the way to the goal. It is called whenever anything changes. */
  private pump(): void {
    if (!this.isHeld && !this.isStalled) {
      if (!this.requests.size) this.arrive();
      const playing = { index: Infinity, time: this.speed === Infinity ? Infinity : this.due, isExact: true };
      const goal = this.goal ?? (this.running ? playing : undefined);
      if (goal && !this.over && !reaches(this.moment, goal)) this.approach(goal);
    }
    const isPaced = this.running && this.speed < Infinity;
    if (isPaced) this.ticker ??= window.setInterval(() => this.tick(), TICK_MS);
    else {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
    this.events.stirred();
  }

  private arrive(): void {
    if (!this.goal || !(reaches(this.moment, this.goal) || this.over)) return;
    this.goal = undefined;
    this.events.moved();
  }

  private approach(goal: Goal): void {
    const next = this.timeline.nextBranch(this.moment);
    if (next && !this.requests.size && (this.moment.index >= next.index || this.moment.over)) {
      // A stroke or a reversal was made here, and the run passes through it again.
      if (this.goal && next.moment.index > this.goal.index) this.goal = this.moment;
      else this.moment = next.moment;
      this.events.moved();
      this.pump();
      return;
    }
    const { index, time, stepSize, lap } = this.moment;
    const isFar = goal.index > index + 1 && goal.time > time + stepSize;
    const mayOverlap = !next && this.isQuick && isFar && !(goal.isExact && stepSize > LONG_STEP * lap);
    if (this.requests.size >= (mayOverlap ? 2 : 1)) return;
    const request = this.advance({ ...goal, index: Math.min(goal.index, next?.index ?? Infinity) }).then(
      () => {
        this.requests.delete(request);
        this.pump();
      },
    );
    this.requests.add(request);
    if (mayOverlap) this.approach(goal);
  }

  private async advance(goal: Goal): Promise<void> {
    const start = performance.now();
    try {
      const [, { recorded, latest }] = await Promise.all([
        this.load(this.moment.origin ?? this.moment),
        this.stepper.call("advance", goal),
      ]);
      this.isQuick = performance.now() - start < QUICK_MS;
      for (const moment of recorded) {
        this.timeline.keep(moment);
        this.events.recorded(moment);
      }
      this.moment = latest ?? this.moment;
      this.loaded = { id: this.moment.id, exactly: latest !== undefined && !latest.origin };
      // The way to a neighbouring step may start far back, and is not shown.
      if (latest && !Number.isFinite(this.goal?.index)) this.events.moved();
    } catch (thrown) {
      this.isStalled = isDeath(thrown);
      if (this.isStalled) return;
      [this.speed, this.goal, this.loaded] = [0, undefined, undefined];
      this.events.failed(thrown);
    }
  }
}
