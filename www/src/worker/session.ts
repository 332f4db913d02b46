/** What a worker can be asked to do. Every public method is a call of `solver/client.ts`. */

import type * as Wasm from "../../pkg/plain/eldg.js";
import type {
  Description,
  Edit,
  Errors,
  Frame,
  FrameRequest,
  Pair,
  Preset,
  Source,
  StudyKind,
  StudyReport,
} from "../solver/protocol.ts";
import { withTexts } from "./description.ts";
import { Race } from "./race.ts";
import { Run } from "./run.ts";

export type Bindings = typeof Wasm;

/** Stepping gets at least this long between frames, and at least three times what a frame costs. */
const STEPPING_MS = 30;
/** The most pixels in a picture that is about to be replaced, and in one that stays. */
const PIXELS = { moving: 400_000, still: 4_000_000 };
const THUMBNAIL: Pair = [256, 256];
const CSV_POINTS = 1024;

export class Session {
  private current: Race | undefined;
  private study: Wasm.Study | undefined;
  private drawingMs = 0;

  constructor(private readonly wasm: Bindings) {}

  /** Starts a run, and with `rival` a second that differs by those edits. A refusal leaves the old ones be. */
  open(source: Source, edits: Edit[], rival: Edit[] | undefined): [Description, ...Description[]] {
    const first = this.wasm.Simulation.open(source, edits);
    const runs: [Run, ...Run[]] = [new Run(first, true)];
    try {
      if (rival) runs.push(new Run(this.wasm.Simulation.open(first.describe().link, rival), false));
    } catch (thrown) {
      first.free();
      const problem = thrown as Error & { key?: string };
      throw Object.assign(problem, {
        key: `rival.${problem.key}`,
        message: `Right side: ${problem.message}`,
      });
    }
    for (const run of this.current?.runs ?? []) run.simulation.free();
    this.current = new Race(runs);
    return runs.map((run) => withTexts(run.simulation.describe())) as [Description, ...Description[]];
  }

  /** Applies an edit to `link` and to the run in flight. Undefined if the run cannot go on with it. */
  retune(link: string, edit: Edit): Description | undefined {
    if (this.current?.runs.length !== 1 || this.current.over) return undefined;
    const described = this.first.alter((simulation) => simulation.retune(link, edit));
    return described && withTexts(described);
  }

  /** Takes up to `steps` steps and draws. Undefined if a race is not yet level: ask again. */
  async advance(steps: number, { size, style, inspect }: FrameRequest): Promise<Frame | undefined> {
    const { race } = this;
    if (!race.advance(steps, performance.now() + Math.max(STEPPING_MS, 3 * this.drawingMs))) return undefined;

    const start = performance.now();
    const moving = steps > 0 && !race.over;
    const shrink = Math.min(1, Math.sqrt(PIXELS[moving ? "moving" : "still"] / (size[0] * size[1])));
    const pixels = size.map((side) => Math.max(1, Math.round(side * shrink))) as Pair;
    const sides = await Promise.all(race.runs.map((run) => run.side(pixels, style, race.time)));
    const inspection = inspect && this.first.simulation.inspect(...inspect);
    if (moving) this.drawingMs = performance.now() - start;
    return {
      sides: sides as Frame["sides"],
      history: this.first.takeHistory(),
      inspection,
      over: race.over,
      stepSize: race.leader.stepSize,
    };
  }

  paint(centre: Pair, radius: Pair, strength: number): void {
    this.alterAll((simulation) => simulation.paint(...centre, ...radius, strength));
  }

  reverse(): void {
    this.alterAll((simulation) => simulation.reverseTime());
  }

  runOn(): void {
    this.alterAll((simulation) => simulation.runOn());
  }

  probe(side: number, point: Pair): number | undefined {
    return this.race.runs[side]?.simulation.valueAt(...point);
  }

  save(): Uint8Array {
    return this.first.simulation.save();
  }

  /** Each side's state as a frame shows it. */
  saveShown(): Promise<Uint8Array[]> {
    return Promise.all(this.race.runs.map((run) => run.at(this.race.time, (shown) => shown.save())));
  }

  /** The field at `pointsPerCell` evenly spaced points a direction in each cell. */
  fieldCsv(header: string[], pointsPerCell: number): Blob {
    const { simulation } = this.first;
    const counts = simulation.cells.map((cells) => Math.min(cells * pointsPerCell, CSV_POINTS));
    const { x, y, values } = simulation.sample(...(counts as Pair));
    const rows = (y.length ? Array.from(y, (at) => `,${at}`) : [""]).map((middle, row) =>
      Array.from(x, (at, column) => `${at}${middle},${values[row * x.length + column]}\n`).join(""),
    );
    return new Blob([`${header.join(",")}\n`, ...rows], { type: "text/csv" });
  }

  trueErrors(): Errors | null {
    return this.first.simulation.trueErrors();
  }

  presets(): Preset[] {
    return this.wasm.presets();
  }

  thumbnail(preset: string): ImageData {
    return this.wasm.thumbnail(preset, ...THUMBNAIL);
  }

  threads(): number {
    return this.wasm.threadCount();
  }

  startStudy(link: string, kind: StudyKind, values: string[]): void {
    this.study = new this.wasm.Study(link, kind === "cfl", values);
  }

  advanceStudy(): { report: StudyReport; progress: number; finished: boolean } {
    if (!this.study) throw new Error("no study was started");
    return this.study.advance(0.1);
  }

  private get race(): Race {
    if (!this.current) throw { kind: "input", message: "Nothing is running. Reset to start again." };
    return this.current;
  }

  private get first(): Run {
    return this.race.runs[0];
  }

  private alterAll(change: (simulation: Wasm.Simulation) => void): void {
    for (const run of this.race.runs) if (!run.failure) run.alter(change);
  }
}
