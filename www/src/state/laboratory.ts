/** The owner of the page's state. Panels read it, watch it, and change it only by `dispatch`. */

import { OPENING_PRESET, PLAIN_VIEW, presetOf, viewFor } from "../content/presets.ts";
import type { Remote } from "../solver/client.ts";
import { asProblem, type Description, type Moment, type Source } from "../solver/protocol.ts";
import type { Viewer } from "../worker/viewer.ts";
import type { Action, Gesture } from "./actions.ts";
import { AddressBar } from "./address-bar.ts";
import { Editor } from "./editor.ts";
import { FIELD_NAME_BOX, NEW_SLIDER_BOX } from "./entries.ts";
import { Estimating } from "./estimating.ts";
import { shownPlace } from "./fields.ts";
import { isMesh, lacksMesh, reinstateMesh, stillOn, storeMesh, withSpot } from "./meshes.ts";
import { Queue } from "./queue.ts";
import { isRivalKey, withAdded, withoutRivals, withRemoved } from "./racers.ts";
import { refuse, withdraw } from "./refusals.ts";
import { pictureOf } from "./saved-page.ts";
import { Session } from "./session.ts";
import type { State } from "./state.ts";
import { type Listener, Store } from "./store.ts";
import { Studies } from "./studies.ts";
import { Tracing } from "./tracing.ts";
import { Undo } from "./undo.ts";
import { DEFAULT_VIEW, readAddress, readTime, type View, writeAddress } from "./view.ts";

/** A ripple larger than the preset's rolls up within two seconds. */
const OPENING = `preset=${OPENING_PRESET}&parameters.epsilon=0.02`;
/** The settings that belong to one problem, and make no sense for the next. */
const FRESH_VIEW = {
  point: "",
  values: "",
  wave_cfl: "",
  fit: "",
  lesson: "",
  experiment: "",
  paused: "false",
} as const;

/** `resume` is the laboratory's own: it moves the run into new workers. */
type Queued = Exclude<Action, { type: "resize" | "study" | "estimate" | "notify" }> | { type: "resume" };

/** The box that a refusal of this action is shown at, and the text that stays in it. */
function entryOf(action: Queued, refused?: State["refused"]): [entry?: string, text?: string | undefined] {
  switch (action.type) {
    case "edit":
      return [action.key, action.text];
    case "apply-text":
      return [action.entry, action.text];
    case "view":
      return Object.entries(action.changes)[0] ?? [];
    case "add-slider":
      return [action.entry, action.entry === NEW_SLIDER_BOX ? action.name : refused?.get(action.entry)?.text];
    case "remove-slider":
      return [`parameters.${action.name}`];
    case "rename-field":
      return [FIELD_NAME_BOX, action.name];
    case "remove-field":
      return [FIELD_NAME_BOX];
    default:
      return [];
  }
}

/** Joins an action to the one that waits before it, so that a drag builds no backlog. */
function merged(earlier: Queued, later: Queued): Queued | undefined {
  if (earlier.type === "paint" && later.type === "paint" && earlier.gesture === later.gesture) {
    return { ...later, dabs: [...earlier.dabs, ...later.dabs] };
  }
  const replaces = ["edit", "view", "seek"].includes(later.type) && entryOf(earlier)[0] === entryOf(later)[0];
  return earlier.type === later.type && replaces ? later : undefined;
}

/** A saved state is a zip archive, which opens with these letters. */
const isSavedState = (file: Uint8Array) => String.fromCharCode(...file.subarray(0, 2)) === "PK";

function playsByItself({ mode, paused }: View): boolean {
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  return !calm && paused === "false" && (mode === "explore" || mode === "race");
}

export class Laboratory {
  private readonly store = new Store();
  private readonly session = new Session(this.store, () => this.queue.add({ type: "resume" }));
  private readonly editor = new Editor(this.store, this.session);
  private readonly studies = new Studies(this.store);
  private readonly tracing = new Tracing(this.store, () => this.session.live?.timeline.kept ?? []);
  private readonly estimating = new Estimating(this.store, () => this.session.live);
  private readonly undo = new Undo();
  private readonly addressBar = new AddressBar();
  /** Opens the link or the file that was last refused for lack of its mesh. */
  private awaitingMesh: (() => Promise<void>) | undefined;
  private readonly queue = new Queue<Queued>({
    perform: (action) => this.perform(action),
    merge: merged,
    onWorking: (changing) => this.store.update({ changing }),
  });

  constructor() {
    this.store.watch(["screen", "traced"], () => this.session.live?.follow());
  }

  get state(): State {
    return this.store.state;
  }

  /** Calls `listener` now, and whenever one of these parts of the state has changed. */
  watch(keys: (keyof State)[], listener: Listener): void {
    this.store.watch(keys, listener);
  }

  /** Settles as soon as the state passes a test. */
  until(holds: (state: State) => boolean): Promise<void> {
    return this.store.until(holds);
  }

  /** Settles when all that was dispatched has been done and drawn. */
  settled(): Promise<void> {
    return this.until(({ changing, drawing }) => !changing && !drawing);
  }

  /** Actions that need the solver are taken one at a time, each from the outcome of the last. */
  dispatch(action: Action): void {
    if (action.type === "visit") this.addressBar.cancel();
    if (action.type === "resize") this.store.update({ screen: action.screen });
    else if (action.type === "notify") this.store.update({ notice: { problem: action.problem } });
    else if (action.type === "study") this.studies.want(action.wanted);
    else if (action.type === "estimate") this.estimating.want(action.wanted);
    else this.queue.add(action);
  }

  /** Asks the viewer about the present moment, which changes nothing. Undefined if that failed. */
  async read<Result>(
    ask: (viewer: Remote<Viewer>, moment: Moment) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { live, present } = this.session;
    try {
      return live && present && (await ask(present.viewer, this.state.frame?.moment ?? live.player.moment));
    } catch (thrown) {
      this.session.report(thrown);
      return undefined;
    }
  }

  /** The run stands still meanwhile, so that the action finds it at one definite moment. */
  private async perform(action: Queued): Promise<void> {
    const { session } = this;
    const { scenario, view } = this.state;
    try {
      await session.live?.player.hold();
      await this.apply(action);
    } catch (thrown) {
      const [problem, [entry, text]] = [asProblem(thrown), entryOf(action, this.state.refused)];
      if (entry && entry !== "mode" && problem.kind !== "crash") refuse(this.store, entry, { problem, text });
      else session.report(thrown);
    }
    // Undo, or a mesh that was opened in vain, may have left the name with another file.
    reinstateMesh(this.state);
    const isNew = ["load", "open-file", "apply-text"].includes(action.type);
    if (scenario && action.type !== "visit") this.updateAddress(scenario.link, view, isNew);
    session.live?.follow();
    session.live?.player.release();
    this.estimating.follow();
  }

  private updateAddress(oldLink: string, oldView: View, isNew: boolean): void {
    const link = this.state.scenario?.link ?? oldLink;
    // A lesson's experiment is no longer itself once its scenario has been changed.
    if (link !== oldLink && this.state.view.experiment)
      this.store.update({ view: { ...this.state.view, experiment: "" } });
    const { view } = this.state;
    if (link !== oldLink || view !== oldView) this.addressBar.write(writeAddress(link, view), isNew);
  }

  private async apply(action: Queued): Promise<unknown> {
    const { store, session, editor } = this;
    const { scenario, view, playing } = this.state;
    const { live } = session;
    const { stepper } = await session.workers();
    const link = scenario?.link ?? OPENING;
    switch (action.type) {
      case "visit":
        return this.orAwaitMesh(() => this.visit(action.fragment));
      case "resume":
        return scenario ?? this.visit(location.hash);
      case "load":
        return this.choose(() => this.load(action.source, action.view));
      case "open-file":
        if (isMesh(action.name, action.file)) return this.openMesh(action.name, action.file);
        return this.orAwaitMesh(() => this.openFile(action.file));
      case "apply-text":
        return this.begin(() => this.load(new TextEncoder().encode(action.text), {}));
      case "withdraw":
        return withdraw(store, action.entry);
      case "race-rkdg": {
        const edits = Object.entries({
          scheme: scenario?.layout ? "eldg-curved" : "eldg-st1",
          cfl: "auto",
          follow: "1",
        });
        return this.begin(() => session.open(link, edits, withoutRivals(view)));
      }
      case "add-rival":
        return this.undoably(() => editor.setRivals(withAdded(view, action.scheme)));
      case "remove-rival":
        return this.undoably(() => editor.setRivals(withRemoved(view, action.place)));
      case "edit":
        return this.undoably(
          () => editor.edit(action.key, action.text, Boolean(action.gesture)),
          action.gesture,
        );
      case "refine":
        return this.undoably(() => editor.enter(action.edits));
      case "add-slider":
        return this.undoably(() => editor.addSlider(action.name));
      case "remove-slider":
        return this.undoably(() => editor.removeSlider(action.name));
      case "add-field":
        return this.undoably(() => editor.addField(), undefined, true);
      case "rename-field":
        return this.undoably(() => editor.renameField(action.name), undefined, true);
      case "remove-field":
        return this.undoably(() => editor.removeField(), undefined, true);
      case "view": {
        const change = () => editor.setView(action.changes);
        const [key] = entryOf(action);
        await (isRivalKey(key) || key === "equal_unknowns" ? this.undoably(change) : change());
        return (
          this.state.view.mode === view.mode || store.update({ playing: playsByItself(this.state.view) })
        );
      }
      case "play":
        return store.update({ playing: action.playing });
      case "restart": {
        const reopen = () => session.open(link, [], view);
        // Starting again loses nothing, unless the run was painted on.
        await (live?.timeline.last.branch ? this.undoably(reopen) : reopen());
        return store.update({ playing: action.playing });
      }
      case "step":
        store.update({ playing: false });
        return live?.player.step(action.by);
      case "seek":
        store.update({ playing: false });
        return live?.player.seek({ index: Infinity, time: action.time, isExact: action.isExact ?? false });
      case "paint": {
        const field = shownPlace(scenario, view);
        const paint = async () => live?.alter(() => stepper.call("paint", field, action.dabs, playing));
        return this.undoably(paint, action.gesture);
      }
      case "reverse":
      case "run-on": {
        const method = action.type === "reverse" ? "reverse" : "runOn";
        await this.undoably(async () => live?.alter(() => stepper.call(method)));
        return store.update({ playing: true });
      }
      case "undo":
      case "redo":
        return this.travel(action.type);
      case "trace":
        if (action.wanted && !this.state.over) store.update({ playing: false });
        return this.tracing.want(action.wanted ? live?.player.moment : undefined);
    }
  }

  private async visit(fragment: string): Promise<void> {
    const { link, view, complaint } = readAddress(fragment);
    const time = readTime(view.time);
    try {
      await this.choose(() =>
        this.session.open(link || OPENING, [], { ...view, time: "", between_steps: "false" }),
      );
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (problem.kind === "crash") throw thrown;
      if (!this.state.scenario) await this.session.open(OPENING, [], this.state.view);
      throw { ...problem, message: `This link was not opened: ${problem.message}` };
    }
    // A curved run has so few steps that the end of one could be far from the time.
    const isExact = view.between_steps === "true" || this.state.scenario?.texts.scheme === "eldg-curved";
    if (time !== undefined) await this.apply({ type: "seek", time, isExact });
    if (complaint) throw { kind: "input", message: complaint };
  }

  private async load(source: Source, changes: Partial<View>): Promise<void> {
    const view = { ...this.state.view, ...FRESH_VIEW, ...changes };
    await this.session.openFitting(source, view).catch((thrown) => {
      if (!isRivalKey(asProblem(thrown).key)) throw thrown;
      // Not even RKDG can race on this problem.
      return this.session.open(source, [], { ...withoutRivals(view), mode: "explore" });
    });
  }

  private async orAwaitMesh(open: () => Promise<void>): Promise<void> {
    this.awaitingMesh = undefined;
    await open().catch((thrown) => {
      if (lacksMesh(thrown)) this.awaitingMesh = open;
      throw thrown;
    });
  }

  /** The mesh goes to the link or the file that lacked it, or else to the problem on screen, if that fits it. */
  private async openMesh(name: string, file: Uint8Array): Promise<void> {
    const { session, awaitingMesh } = this;
    const workers = await session.workers();
    await storeMesh(workers, name, file);
    try {
      if (awaitingMesh) return await this.orAwaitMesh(awaitingMesh);
    } catch (thrown) {
      if (!lacksMesh(thrown)) throw thrown;
    }
    this.awaitingMesh = undefined;
    const { scenario, view } = this.state;
    try {
      await this.choose(() => session.open(scenario?.link ?? OPENING, [["mesh", name]], view));
    } catch (thrown) {
      if (asProblem(thrown).kind !== "input") throw thrown;
      const initial = withSpot(await workers.stepper.call("describe", stillOn(name), []));
      const fresh = {
        ...withoutRivals(view),
        ...PLAIN_VIEW,
        ...FRESH_VIEW,
        mode: "explore",
        mesh: "true",
      } as const;
      await this.choose(() => session.open(stillOn(name), [["initial", initial]], fresh));
      const message = `The last problem does not fit ${name}, so this is a new one on that mesh. Give it its sides and its velocity under Change the problem.`;
      this.store.update({ notice: { problem: { kind: "input", message } } });
    }
  }

  private async openFile(file: Uint8Array): Promise<void> {
    const { view, scenario: leaving } = this.state;
    const usual = (scenario: Description, from: View) =>
      viewFor(presetOf(scenario)?.name ?? "", from, leaving);
    if (!isSavedState(file)) {
      const { stepper } = await this.session.workers();
      const scenario = await stepper.call("describe", file, []);
      return this.choose(() => this.load(file, usual(scenario, view)));
    }
    const viewOf = (
      scenario: Description,
      saved = { ...DEFAULT_VIEW, ...usual(scenario, DEFAULT_VIEW) },
    ) => ({
      ...view,
      ...FRESH_VIEW,
      ...pictureOf(saved),
    });
    await this.choose(() => this.session.openState(file, viewOf));
    this.store.update({ playing: false });
  }

  private async choose(open: () => Promise<void>): Promise<void> {
    await this.begin(open);
    this.store.update({ chosen: this.state.chosen + 1 });
  }

  /** Opens another problem, which starts as its view says, whatever the last one was doing. */
  private async begin(open: () => Promise<void>): Promise<void> {
    await this.undoably(open, undefined, true);
    this.store.update({ refused: new Map(), playing: playsByItself(this.state.view) });
  }

  private async undoably(
    change: () => Promise<unknown>,
    gesture?: Gesture,
    changesView = false,
  ): Promise<void> {
    const before = this.undo.continues(gesture) ? undefined : this.session.snapshot(changesView);
    await change();
    if (before) this.undo.note(before, gesture);
    this.countChanges();
  }

  private async travel(direction: "undo" | "redo"): Promise<void> {
    const hadRefusals = this.state.refused.size > 0;
    this.store.update({ refused: new Map(), notice: undefined });
    // What was typed last and refused is the first thing to take back.
    if (direction === "undo" && hadRefusals) return;
    const present = this.session.snapshot(false);
    const found = present && this.undo.swap(direction, present);
    if (found) await this.session.goBackTo(found);
    this.countChanges();
  }

  private countChanges(): void {
    this.store.update({ undoable: this.undo.past.length, redoable: this.undo.future.length });
  }
}
