/** The worker that steps. It neither draws nor measures: it hands out moments, and the viewer does that. */

import {
  asProblem,
  type Dab,
  type Description,
  type Diagnostics,
  type Edit,
  type Goal,
  type Lineup,
  LONG_STEP,
  type Moment,
  type Preset,
  reaches,
  type Sides,
  type Source,
} from "../solver/protocol.ts";
import type { Bindings, Simulation } from "./bindings.ts";
import { withTexts } from "./description.ts";
import { figuresOf, type Mirror, mirrorsFor } from "./mirror.ts";
import { Race } from "./race.ts";
import { openRival } from "./rivals.ts";
import { Run } from "./run.ts";

/** Stepping goes on for about this long before it is reported. */
const SLICE_MS = 30;
/** A run of up to this many steps has every one recorded, and a longer run about this many. */
const RECORDED_STEPS = 1000;

export interface Advance {
  /** The moments for the history and the timeline. */
  recorded: Moment[];
  /** Where stepping stopped, unless that is where it started or a race is not yet level. */
  latest: Moment | undefined;
}

export interface Resumed {
  scenario: Description;
  moment: Moment;
  /** Each field's figures at t = 0, unless the state's data were edited. */
  start: Diagnostics[] | undefined;
}

type Stop = Required<Pick<Moment, "origin" | "index" | "time">>;

export class Stepper {
  private current: Race | undefined;
  private branch = 0;
  private index = 0;
  /** The first end time of a run that has been kept running. */
  private lap: number | undefined;
  /** The last moment that was made or restored at the end of a step. */
  private origin: Moment | undefined;
  /** For each side, a copy of `origin` to take shorter steps from. */
  private readonly mirrors: Mirror[];

  constructor(private readonly wasm: Bindings) {
    this.mirrors = mirrorsFor(wasm);
  }

  /** Starts a run, and its rivals. A refusal leaves the old ones be. */
  open(source: Source, edits: Edit[], lineup?: Lineup): [Sides<Description>, Moment] {
    const first = this.wasm.Simulation.open(source, edits);
    const sides: Sides<Simulation> = [first];
    try {
      for (const [place, rival] of lineup?.rivals.entries() ?? [])
        sides.push(openRival(this.wasm, first.describe(), place, rival, Boolean(lineup?.equalUnknowns)));
    } catch (thrown) {
      for (const side of sides) side.free();
      throw thrown;
    }
    this.replace(sides);
    [this.branch, this.index] = [0, 0];
    return [sides.map((side) => withTexts(side.describe())) as Sides<Description>, this.moment()];
  }

  /** What the page wrote into a saved state, if the page saved it. */
  savedPage(npz: Uint8Array): string | undefined {
    return this.wasm.savedPage(npz);
  }

  /** Takes up a saved state. A refusal leaves the old run be. */
  resume(npz: Uint8Array, preset: string | undefined, wasChanged: boolean): Resumed {
    const simulation = this.wasm.Simulation.load(npz);
    const scenario = withTexts(simulation.describe(preset));
    for (const name of scenario.files) this.wasm.addFile(name, npz);
    const start = simulation.hasNewData ? undefined : this.startOf(scenario.link);
    this.replace([simulation]);
    [this.branch, this.index] = [Number(wasChanged || simulation.hasLeftScenario), 0];
    return { scenario, moment: this.moment(), start };
  }

  /** Goes to a moment of this run or of any other. */
  restore(moment: Moment): void {
    const { runs, branch, index } = moment;
    if (this.current?.runs.length !== runs.length) {
      this.replace(runs.map(({ state }) => this.wasm.Simulation.thaw(state)) as Sides<Simulation>);
    }
    for (const [side, saved] of runs.entries()) this.race.runs[side]?.restore(saved);
    this.lap = moment.lap < moment.endTime ? moment.lap : undefined;
    [this.branch, this.index, this.origin, this.race.ahead] = [branch, index, moment, undefined];
  }

  /** Steps towards `goal` for one slice of time. */
  advance(goal: Goal): Advance {
    const { race } = this;
    const recorded: Moment[] = [];
    const [from, deadline] = [this.index, performance.now() + SLICE_MS];
    const hasArrived = () => race.over || reaches({ index: this.index, time: race.time }, goal);
    while (race.ahead !== undefined || !hasArrived()) {
      const [start, side] = [performance.now(), race.lead()];
      const stop = this.stopWithinStep(goal);
      // Only a slice's first step may be left half done, so that whole ones are always reported.
      if (!race.follow(this.index === from ? deadline : Infinity, stop?.time)) break;
      if (stop) return { recorded, latest: this.withinStep(side, stop) };
      this.index = Math.floor(this.index) + 1;
      const { simulation, stepSize } = race.leader;
      const stride = Math.ceil(simulation.endTime / stepSize / RECORDED_STEPS);
      if (race.over || this.index % stride === 0) recorded.push(this.moment());
      const now = performance.now();
      // Another step like this one would overrun the slice.
      if (now + (now - start) > deadline) break;
    }
    const last = recorded.at(-1);
    const latest = this.index === from ? undefined : last?.index === this.index ? last : this.moment();
    return { recorded, latest };
  }

  /** Makes edits to the run in flight. Undefined if the run cannot go on with them. */
  retune(edits: Edit[]): Moment | undefined {
    const { runs, over } = this.race;
    return runs.length === 1 && !over && runs[0].simulation.retune(edits) ? this.alter(() => {}) : undefined;
  }

  /** With `runOn`, a finished run is given more time, so that what was painted moves. */
  paint(field: number, dabs: Dab[], runOn: boolean): Moment {
    return this.alter((simulation) => {
      simulation.show(field);
      for (const { centre, radius, height } of dabs) simulation.paint(...centre, ...radius, height);
      if (runOn) simulation.runOn();
    });
  }

  reverse(): Moment {
    return this.alter((simulation) => simulation.reverseTime());
  }

  runOn(): Moment {
    return this.alter((simulation) => simulation.runOn());
  }

  /** Gives a finished run its first length again. Undefined if it cannot go on. */
  extend(): Moment | undefined {
    const { simulation } = this.race.runs[0];
    this.lap ??= simulation.endTime;
    simulation.runOn(simulation.time + this.lap);
    return simulation.finished ? undefined : this.alter(() => {});
  }

  /** What `runOn` sets in the run's own scenario, as the boxes would show it. */
  timeKeys(): Edit[] {
    const { texts } = withTexts(this.race.runs[0].simulation.describe());
    return ["end_time", "data"].map((key) => [key, texts[key] ?? ""]);
  }

  /** Whether this is a sound `.npz` file that is not a saved state. */
  holdsOnlyArrays(npz: Uint8Array): boolean {
    return this.wasm.holdsOnlyArrays(npz);
  }

  imageFile(pixels: Uint8Array, width: number): Uint8Array {
    return this.wasm.imageFile(pixels, width);
  }

  /** Reads a scenario with edits, and runs nothing. */
  describe(source: Source, edits: Edit[]): Description {
    return withTexts(this.wasm.describe(source, edits));
  }

  about(): { presets: Preset[]; threads: number } {
    return { presets: this.wasm.presets(), threads: this.wasm.threadCount() };
  }

  private get race(): Race {
    if (!this.current) throw new Error("no run was opened");
    return this.current;
  }

  private startOf(link: string): Diagnostics[] | undefined {
    let simulation: Simulation | undefined;
    try {
      simulation = this.wasm.Simulation.open(link, []);
      return figuresOf(simulation);
    } catch (thrown) {
      // A setting that was changed in flight may not suit the initial data.
      if (asProblem(thrown).kind === "crash") throw thrown;
      return undefined;
    } finally {
      simulation?.free();
    }
  }

  private replace(sides: Sides<Simulation>): void {
    for (const run of this.current?.runs ?? []) run.simulation.free();
    this.lap = undefined;
    this.current = new Race(sides.map((side) => new Run(side)) as Sides<Run>);
  }

  private alter(change: (simulation: Simulation) => void): Moment {
    for (const run of this.race.runs) if (!run.failure) change(run.simulation);
    this.branch += 1;
    return this.moment();
  }

  /** Where `goal` lies in the step under way, unless the step's end will do for it. */
  private stopWithinStep(goal: Goal): Stop | undefined {
    const { origin } = this;
    if (origin?.index !== this.index) return undefined;
    const end = { index: Math.floor(origin.index) + 1, time: this.race.time };
    const pace = (end.time - origin.time) / (end.index - origin.index);
    // The run was changed at a fractional index, and must not pass it.
    const timeOfIndex = goal.index < end.index ? origin.time + (goal.index - origin.index) * pace : Infinity;
    if (goal.isExact && goal.time < Math.min(timeOfIndex, end.time - LONG_STEP * origin.lap)) {
      return { origin, index: origin.index + (goal.time - origin.time) / pace, time: goal.time };
    }
    return goal.index < end.index ? { origin, index: goal.index, time: timeOfIndex } : undefined;
  }

  /** The leader takes a shorter step on a copy, so its run stays as it would have been. */
  private withinStep(leader: number, { origin, index, time }: Stop): Moment {
    const runs = this.race.runs.map((run, side) => {
      if (side !== leader) return run.save();
      return { ...origin.runs[side], state: this.mirrors[side]?.of(origin).frozenAt(time) };
    }) as Moment["runs"];
    return { ...origin, id: Math.random(), index, time, runs, origin: structuredClone(origin) };
  }

  private moment(): Moment {
    const { runs, time, over, leader } = this.race;
    const moment: Moment = {
      id: Math.random(),
      branch: this.branch,
      index: this.index,
      time,
      runs: runs.map((run) => run.save()) as Moment["runs"],
      endTime: runs[0].simulation.endTime,
      lap: this.lap ?? runs[0].simulation.endTime,
      stepSize: leader.stepSize,
      over,
    };
    // An answer's states are handed over, and are gone from here.
    this.origin = structuredClone(moment);
    return moment;
  }
}
