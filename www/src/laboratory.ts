/** The page's state and everything that changes it. Panels call in, and listen to its signals. */

import {
  DEFAULT_VIEW,
  readAddress,
  rivalEdits,
  shownView,
  type View,
  withoutRival,
  writeAddress,
} from "./address.ts";
import { Player } from "./player.ts";
import { Queue } from "./queue.ts";
import { Signal } from "./signal.ts";
import { Solver } from "./solver/client.ts";
import {
  asProblem,
  type Description,
  type Diagnostics,
  type Edit,
  type Frame,
  type FrameRequest,
  type Problem,
  type Source,
} from "./solver/protocol.ts";

/** A ripple larger than the preset's rolls up within two seconds. */
const OPENING = "preset=two-stream&parameters.epsilon=0.02";
/** A longer history loses every other row. */
const MOST_HISTORY_ROWS = 4000;
/** Deaths this close together are taken for a fault that would repeat. */
const RELAPSE_MS = 5000;

export class Laboratory {
  scenario: Description | undefined;
  /** A race's right side. */
  rival: Description | undefined;
  view = DEFAULT_VIEW;
  frame: Frame | undefined;
  history: Diagnostics[] = [];
  /** Entries that were refused. They stay in their boxes, and are tried again with the next change. */
  readonly refused = new Map<string, string>();

  /** The scenario, the view or the wish to play has changed. */
  readonly changed = new Signal();
  readonly restarted = new Signal();
  readonly framed = new Signal<[Frame]>();
  /** `changing` or the player's `owing` has changed. */
  readonly stirred = new Signal();
  /** A problem, and the key of the entry that caused it; or `undefined` once it has passed. */
  readonly troubled = new Signal<[problem: Problem | undefined, entry?: string]>();

  /** What to draw; the stage sets it. */
  request: (() => FrameRequest) | undefined;
  readonly player = new Player({
    advance: (steps) => this.advance(steps),
    frame: () => this.frame,
    speed: () => (this.view.speed === "max" ? Infinity : Number(this.view.speed)),
    onOwing: () => this.stirred.emit(),
  });

  private readonly queue = new Queue(
    (thrown) => this.report(thrown),
    () => this.stirred.emit(),
  );
  private readonly reads = new Queue((thrown) => this.report(thrown));
  private solver: Solver | undefined;
  /** The solver, once it has a scenario open. */
  private running: Solver | undefined;
  private lastDeath = -Infinity;

  /** Changes are waiting for the solver. */
  get changing(): boolean {
    return this.queue.working;
  }

  get link(): string {
    return this.scenario?.link ?? OPENING;
  }

  /** Runs `task` on the solver, after the changes already asked for. */
  ask(task: (solver: Solver) => Promise<void>, tag?: string): void {
    this.queue.add(async () => task(await this.startedSolver()), tag);
  }

  /** Reads from the solver without counting as a change. Of the reads that pile up, the last is made. */
  peek(task: (solver: Solver) => Promise<void>): void {
    this.reads.add(async () => this.running && task(this.running), "peek");
  }

  /** Opens a fragment of the address. If it is refused, what was on screen stays. */
  visit(fragment: string): void {
    const { link, view, complaint } = readAddress(fragment);
    this.ask(async (solver) => {
      try {
        await this.open(solver, link || OPENING, [], view);
      } catch (thrown) {
        const problem = asProblem(thrown);
        if (problem.kind === "crash") throw thrown;
        if (!this.scenario) await this.open(solver, OPENING, [], this.view);
        throw { ...problem, message: `This link was not opened: ${problem.message}` };
      }
      this.begin();
      if (complaint) this.troubled.emit({ kind: "input", message: complaint });
    });
  }

  /** Opens a preset or a file in the present view. `entry` is where it was typed. */
  load(source: Source, entry?: string): void {
    this.attempt(entry, async (solver) => {
      await this.open(solver, source, [], {
        ...this.view,
        point: "",
        values: "",
        lesson: "",
        paused: "false",
      });
      this.begin();
      this.writeAddress("pushState");
    });
  }

  addSlider(name: string, entry: string): void {
    const fields = Object.entries({ value: "1", min: "0", max: "2" });
    const edits = fields.map(([field, text]): Edit => [`parameters.${name}.${field}`, text]);
    this.attempt(entry, async (solver) => {
      if (!(await this.openWithRefused(solver, edits))) await this.open(solver, this.link, edits, this.view);
    });
  }

  raceRkdg(): void {
    const edits = Object.entries({ scheme: "eldg-st1", cfl: "auto", follow: "1" });
    this.attempt(undefined, async (solver) => {
      await this.open(solver, this.link, edits, withoutRival(this.view));
      this.begin();
    });
  }

  /** Sets one scenario key. A `live` edit carries on with the run in flight if the solver can. */
  edit(key: string, text: string, live = false): void {
    this.attempt(key, async (solver) => {
      const edit: Edit = [key, text];
      this.refused.set(key, text);
      const retuned = live ? await solver.call("retune", this.link, edit) : undefined;
      if (retuned) {
        this.scenario = retuned;
        this.troubled.emit(undefined);
      } else if (this.refused.size === 1 || !(await this.openWithRefused(solver, []))) {
        await this.open(solver, this.link, [edit], this.view);
      }
      this.refused.delete(key);
    });
  }

  setView(changes: Partial<View>): void {
    const [key = "", text = ""] = Object.entries(changes)[0] ?? [];
    this.attempt(key, async (solver) => {
      const ofRival = key.startsWith("rival.");
      const view = { ...(ofRival ? shownView(this.view) : this.view), ...changes };
      // A list of meshes is no list of CFL numbers.
      if (view.study !== this.view.study) view.values = "";
      const entered = view.mode !== this.view.mode;
      if (ofRival) this.refused.set(key, text);
      if (String(rivalEdits(view)) !== String(rivalEdits(this.view)))
        await this.open(solver, this.link, [], view);
      this.refused.delete(key);
      this.view = view;
      if (entered) this.player.play(this.playsByItself());
    });
  }

  play(wanted: boolean): void {
    this.player.play(wanted);
    this.changed.emit();
  }

  restart(playing: boolean): void {
    this.ask(async (solver) => {
      this.player.play(false);
      await this.open(solver, this.link, [], this.view);
      this.play(playing);
    });
  }

  /** Changes the run in flight: a stroke of the brush, a reversal, more time. */
  alter(change: (solver: Solver) => Promise<void>): void {
    this.ask(async (solver) => {
      await change(solver);
      this.player.refresh();
    });
  }

  /** Shows a refusal. A crash is shown by the restart that follows it. */
  report(thrown: unknown, entry?: string): void {
    const problem = asProblem(thrown);
    if (problem.kind !== "crash") this.troubled.emit(problem, entry);
    else if (thrown instanceof Error || !this.scenario) {
      this.troubled.emit({ ...problem, message: `The laboratory cannot go on: ${problem.message}` });
    }
  }

  private async startedSolver(): Promise<Solver> {
    if (!this.solver) {
      this.solver = await Solver.start();
      this.solver.onDeath = (cause) => this.revive(cause);
    }
    return this.solver;
  }

  private revive(cause: Problem): void {
    const { scenario } = this;
    const relapse = performance.now() - this.lastDeath < RELAPSE_MS;
    const playing = this.player.wanted;
    this.lastDeath = performance.now();
    this.solver = this.running = undefined;
    this.play(false);
    const stopped = `The solver stopped: ${cause.message}.`;
    if (relapse || !scenario) {
      this.troubled.emit({ ...cause, message: `${stopped} Reset, or change a setting, to start it again.` });
      return;
    }
    this.restart(playing);
    this.ask(async () =>
      this.troubled.emit({ ...cause, message: `${stopped} It restarted with your settings.` }),
    );
  }

  private async open(solver: Solver, source: Source, edits: Edit[], view: View): Promise<void> {
    [this.scenario, this.rival] = await solver.call("open", source, edits, rivalEdits(view));
    this.running = solver;
    this.view = view;
    this.history = [];
    this.show(undefined);
    this.troubled.emit(undefined);
    this.restarted.emit();
    this.changed.emit();
    this.player.refresh();
  }

  /** Makes a change that the solver may refuse, marking `entry` if it does. */
  private attempt(entry: string | undefined, change: (solver: Solver) => Promise<void>): void {
    this.ask(async (solver) => {
      await change(solver).catch((thrown) => this.report(thrown, entry));
      if (this.scenario) this.writeAddress("replaceState");
      this.changed.emit();
      this.player.refresh();
    }, entry);
  }

  /** One entry can make another right, as open boundaries do a velocity that is not periodic. */
  private async openWithRefused(solver: Solver, edits: Edit[]): Promise<boolean> {
    const refused = [...this.refused].filter(([key]) => !key.startsWith("rival."));
    try {
      await this.open(solver, this.link, [...edits, ...refused], this.view);
    } catch {
      return false;
    }
    for (const [key] of refused) this.refused.delete(key);
    return true;
  }

  private begin(): void {
    this.refused.clear();
    this.play(this.playsByItself());
  }

  private playsByItself(): boolean {
    const { mode, paused } = this.view;
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    return !calm && paused === "false" && (mode === "explore" || mode === "race");
  }

  private writeAddress(method: "pushState" | "replaceState"): void {
    const address = writeAddress(this.link, this.view);
    try {
      if (location.hash !== address) history[method](null, "", address);
    } catch {
      // Safari refuses more than a few changes a second. The next one brings the address up to date.
    }
  }

  private async advance(steps: number): Promise<boolean> {
    if (!this.running || !this.request) return true;
    try {
      const frame = await this.running.call("advance", steps, this.request());
      if (frame) this.show(frame);
      return frame !== undefined;
    } catch (thrown) {
      this.report(thrown);
      this.player.wanted = false;
      return true;
    }
  }

  private show(frame: Frame | undefined): void {
    const previous = this.frame;
    this.frame = frame;
    for (const { picture } of previous?.sides ?? []) if (picture.kind === "field") picture.image.close();
    if (!frame) return;
    this.history.push(...frame.history);
    if (this.history.length > MOST_HISTORY_ROWS) {
      this.history = this.history.filter((_, row, all) => row % 2 === 0 || row === all.length - 1);
    }
    frame.sides.forEach(({ failure }, side) => {
      if (!failure || previous?.sides[side]?.failure) return;
      const place = frame.sides.length === 1 ? "" : side ? "Right side: " : "Left side: ";
      this.troubled.emit({ ...failure, message: place + failure.message });
    });
    this.framed.emit(frame);
  }
}
