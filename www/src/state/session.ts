/** Keeps a run on screen: starts the workers, opens runs in them, and replaces the workers when they die. */

import { TIMELINE_BYTES, Timeline } from "../run/timeline.ts";
import { Workers } from "../run/workers.ts";
import {
  asProblem,
  type Description,
  type Edit,
  isDeath,
  type Moment,
  type Problem,
  type Source,
} from "../solver/protocol.ts";
import type { Upkeep } from "./actions.ts";
import { filesOf, storeFile } from "./files.ts";
import { LiveRun } from "./live-run.ts";
import { haveSameLineup, isRivalKey, lineupOf, withoutMisfit } from "./racers.ts";
import { readSavedPage } from "./saved-page.ts";
import type { State } from "./state.ts";
import type { Store } from "./store.ts";
import { sweepsOtherScheme, type View } from "./view.ts";

/** Deaths this close together are taken for a fault that would repeat. */
const RELAPSE_MS = 5000;

/** A snapshot keeps this much of its timeline. The rest is found again by stepping. */
const SNAPSHOT_BYTES = TIMELINE_BYTES / 16;

/** A run as it was, to go back to. */
export interface Snapshot extends Pick<State, "files" | "rivals" | "view"> {
  scenario: Description;
  timeline: Timeline;
  moment: Moment;
}

export class Session {
  live: LiveRun | undefined;
  /** The workers that the run is in, while they live. */
  present: Workers | undefined;
  private lastDeath = -Infinity;

  /** `request` must queue the action. */
  constructor(
    private readonly store: Store,
    private readonly request: (upkeep: Upkeep) => void,
  ) {}

  /** New workers take up the run where it was. Call it while the player is held. */
  async workers(): Promise<Workers> {
    if (this.present) return this.present;
    const workers = await Workers.start();
    this.present = workers;
    workers.onDeath = (cause) => this.mourn(cause, workers);
    this.live?.attach(workers);
    const { threads, presets } = await workers.stepper.call("about");
    this.store.update({ threads, ...(!this.store.state.presets.length && { presets }) });
    return workers;
  }

  /** Starts a run. If it is refused, nothing changes. */
  async open(source: Source, edits: Edit[], view: View): Promise<void> {
    const workers = await this.workers();
    const [[scenario, ...rivals], moment] = await workers.stepper.call("open", source, edits, lineupOf(view));
    if (sweepsOtherScheme(view, scenario)) return this.open(scenario.link, [["scheme", "eldg-st1"]], view);
    this.show({ scenario, files: filesOf(scenario), rivals, view });
    this.begin(workers, new Timeline(moment), moment, true);
  }

  /** Like `open`, but a race's rivals give up the settings that do not fit this problem. */
  async openFitting(source: Source, view: View): Promise<void> {
    try {
      await this.open(source, [], view);
    } catch (thrown) {
      const { kind, key } = asProblem(thrown);
      const fewer = kind === "input" && key && isRivalKey(key) && withoutMisfit(view, key);
      if (!fewer) throw thrown;
      await this.openFitting(source, fewer);
    }
  }

  /** Takes up a saved state. `viewOf` is given the view that it was saved in, if it has one. */
  async openState(
    npz: Uint8Array,
    viewOf: (scenario: Description, saved: View | undefined) => View,
  ): Promise<void> {
    const workers = await this.workers();
    const { preset, wasChanged, view } = readSavedPage(await workers.stepper.call("savedPage", npz));
    const { scenario, moment, start } = await workers.stepper.call("resume", npz, preset, wasChanged);
    // Any change opens the scenario again from its link, which holds only the names of its files.
    for (const name of scenario.files) await storeFile(workers, { name, bytes: npz }, "state");
    this.show({ scenario, files: filesOf(scenario), rivals: [], view: viewOf(scenario, view) });
    this.begin(workers, new Timeline(moment, start), moment, true);
  }

  snapshot(): Snapshot | undefined {
    const { scenario, files, rivals, view } = this.store.state;
    if (!scenario || !this.live) return undefined;
    const { moment } = this.live.player;
    return {
      scenario,
      files,
      rivals,
      view,
      moment,
      timeline: this.live.timeline.sketch(SNAPSHOT_BYTES, moment),
    };
  }

  /** The present view stays, unless `withView` is set or it does not fit that run. */
  async goBackTo(
    { scenario, files, rivals, view, timeline, moment }: Snapshot,
    withView: boolean,
  ): Promise<void> {
    const workers = await this.workers();
    const present = this.store.state.view;
    const fits = !withView && haveSameLineup(present, view);
    this.show({ scenario, files, rivals, view: fits ? present : view });
    this.begin(workers, timeline, moment, false);
  }

  /** Shows a problem. A worker's crash is shown by `mourn`. */
  report(thrown: unknown): void {
    const problem = asProblem(thrown);
    if (problem.kind !== "crash") this.store.update({ notice: { problem } });
    else if (!isDeath(thrown)) this.notify(problem, `The laboratory cannot go on: ${problem.message}`);
  }

  private show(run: Pick<Snapshot, "scenario" | "files" | "rivals" | "view">): void {
    this.store.update({ ...run, run: this.store.state.run + 1, notice: undefined, traced: new Map() });
  }

  /** The new run is held, like the one before it, until the action that opened it is done. */
  private begin(workers: Workers, timeline: Timeline, moment: Moment, isLoaded: boolean): void {
    this.live?.retire();
    this.live = new LiveRun(this.store, workers, timeline, moment, isLoaded, {
      failed: (thrown) => {
        this.store.update({ playing: false });
        this.report(thrown);
      },
      ranOut: () => this.request("extend"),
    });
    void this.live.player.hold();
  }

  private mourn(cause: Problem, { areThreaded: wasThreaded }: Workers): void {
    this.present = undefined;
    const relapse = performance.now() - this.lastDeath < RELAPSE_MS;
    // One thread is another build, which deserves a chance of its own.
    if (!wasThreaded) this.lastDeath = performance.now();
    const stopped = `The solver stopped: ${cause.message}.`;
    if (relapse) {
      this.store.update({ playing: false });
      this.notify(cause, `${stopped} Reset, or change a setting, to start it again.`);
    } else {
      this.notify(cause, `${stopped} It restarted${wasThreaded ? " on one thread," : ""} where it was.`);
      this.request("resume");
    }
  }

  private notify(problem: Problem, message: string): void {
    this.store.update({ notice: { problem: { ...problem, message } } });
  }
}
