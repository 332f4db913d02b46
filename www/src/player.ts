/** Playback. It decides when steps are taken and never how long they are. */

import type { Frame } from "./solver/protocol.ts";

/** At speed 1 a run plays at this many steps a second, within the bounds on its length in seconds. */
const PACE = { steps: 25, shortest: 2, longest: 20 };
const FRAME_MS = 16;

export interface Stepper {
  /** Steps and shows the result. False if it could not yet be shown. */
  advance(steps: number): Promise<boolean>;
  frame(): Frame | undefined;
  speed(): number;
  /** Called when `owing` changes. */
  onOwing(): void;
}

export class Player {
  /** What the user asked for. It outlasts the end of a run, so that the next one starts by itself. */
  wanted = false;
  /** A frame was asked for and is not yet on screen. */
  owing = false;
  private due = 0;
  private clock = 0;
  private stale = false;
  private looping = false;

  constructor(private readonly stepper: Stepper) {}

  get running(): boolean {
    return this.wanted && !this.stepper.frame()?.over;
  }

  play(wanted: boolean): void {
    this.wanted = wanted;
    this.due = 0;
    this.refresh();
  }

  step(): void {
    if (this.wanted) this.play(false);
    this.due += 1;
    this.refresh();
  }

  /** Asks for a new frame, even if no step is due. */
  refresh(): void {
    this.stale = true;
    this.owe(true);
    if (!this.looping) void this.loop();
  }

  private owe(owing: boolean): void {
    if (owing === this.owing) return;
    this.owing = owing;
    this.stepper.onOwing();
  }

  private stepsPerSecond(): number {
    const frame = this.stepper.frame();
    const steps = frame?.stepSize ? frame.sides[0].endTime / frame.stepSize : Infinity;
    const paced = Math.min(Math.max(PACE.steps, steps / PACE.longest), steps / PACE.shortest);
    return this.stepper.speed() * (Number.isFinite(steps) ? paced : PACE.steps);
  }

  private takeDueSteps(): number {
    const now = performance.now();
    // Time lost to a slow step or a hidden tab is not made up in a rush.
    const seconds = Math.min(now - this.clock, 250) / 1000;
    this.clock = now;
    if (this.running && this.stepper.frame()) {
      if (this.stepper.speed() === Infinity) return Number.MAX_SAFE_INTEGER;
      this.due += seconds * this.stepsPerSecond();
    }
    const steps = this.wanted ? Math.floor(this.due) : Math.min(1, this.due);
    this.due -= steps;
    return steps;
  }

  private async loop(): Promise<void> {
    this.looping = true;
    this.clock = performance.now();
    try {
      while (this.stale || this.running) {
        const steps = this.takeDueSteps();
        if (steps || this.stale) {
          this.stale = false;
          const shown = await this.stepper.advance(steps);
          // A picture drawn in motion is coarse, so one that will stay is drawn again.
          this.stale ||= !shown || (steps > 0 && !this.wanted);
          this.owe(this.stale);
        }
        const early = this.clock + FRAME_MS - performance.now();
        if (early > 0) await new Promise((resolve) => setTimeout(resolve, early));
      }
    } finally {
      this.looping = false;
    }
  }
}
