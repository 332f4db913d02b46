/** One simulation on screen: its steps, its history and its picture. */

import type { Simulation } from "../../pkg/plain/eldg.js";
import {
  asProblem,
  type CurvePicture,
  type Diagnostics,
  type FieldPicture,
  type Pair,
  type Problem,
  type Side,
  type Style,
} from "../solver/protocol.ts";

/** A run of up to this many steps has a row of history for each. A row costs about as much as a step. */
const HISTORY_ROWS = 1000;

export class Run {
  failure: Problem | undefined;
  /** The size of the last step that the end time did not shorten; an estimate before the first. */
  stepSize: number;
  private history: Diagnostics[] = [];
  private latest: Diagnostics | undefined;
  private curveEnds: Pair = [Infinity, -Infinity];

  constructor(
    readonly simulation: Simulation,
    private readonly keepsHistory: boolean,
  ) {
    this.stepSize = simulation.stepSize;
    this.record();
  }

  get over(): boolean {
    return this.simulation.finished || this.failure !== undefined;
  }

  /** One step. Instability ends the run; it is not thrown. */
  step(): void {
    const { simulation } = this;

    try {
      simulation.step();
    } catch (thrown) {
      this.failure = asProblem(thrown);
      if (this.failure.kind === "crash") throw thrown;
      return;
    }
    this.latest = undefined;
    if (!simulation.finished) this.stepSize = simulation.stepSize;
    const stride = Math.ceil(simulation.endTime / this.stepSize / HISTORY_ROWS);
    if (simulation.finished || simulation.steps % stride === 0) this.record();
  }

  /** Changes the simulation other than by a step. */
  alter<Result>(change: (simulation: Simulation) => Result): Result {
    const result = change(this.simulation);
    this.latest = undefined;
    return result;
  }

  takeHistory(): Diagnostics[] {
    return this.history.splice(0);
  }

  /** Reads the simulation, or a copy stepped on to `time` if it is short of that. */
  async at<Result>(time: number, read: (shown: Simulation) => Result | Promise<Result>): Promise<Result> {
    const copy = !this.over && this.simulation.time < time ? this.simulation.copyAt(time) : undefined;
    try {
      return await read(copy ?? this.simulation);
    } finally {
      copy?.free();
    }
  }

  /** This run's part of a frame. */
  side(size: Pair, style: Style, time: number): Promise<Side> {
    return this.at(time, async (shown) => ({
      diagnostics: shown === this.simulation ? this.diagnostics() : shown.diagnostics(),
      endTime: shown.endTime,
      finished: shown.finished,
      seconds: this.simulation.seconds,
      warnings: shown.warnings,
      failure: this.failure,
      picture: shown.cells.length === 1 ? this.curve(shown, size[0]) : await field(shown, size, style),
    }));
  }

  private diagnostics(): Diagnostics {
    this.latest ??= this.simulation.diagnostics() as Diagnostics;
    return this.latest;
  }

  private record(): void {
    if (this.keepsHistory) this.history.push(this.diagnostics());
  }

  private curve(shown: Simulation, width: number): CurvePicture {
    const curve = shown.curve(width) as Omit<CurvePicture, "kind" | "ends">;
    const values = [...curve.value, ...(curve.exact ?? []).filter(Number.isFinite)];
    this.curveEnds = [Math.min(this.curveEnds[0], ...values), Math.max(this.curveEnds[1], ...values)];
    return { kind: "curve", ...curve, ends: this.curveEnds };
  }
}

async function field(shown: Simulation, size: Pair, style: Style): Promise<FieldPicture> {
  const { image, ends, colours } = shown.styledImage(...size, style);
  return { kind: "field", image: await createImageBitmap(image), ends, colours, log: style.log };
}
