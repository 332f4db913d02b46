/** Opens another problem: from an address, the gallery or a file. */

import { OPENING, PLAIN_VIEW, presetOf, viewFor, viewOfBareLink } from "../content/presets.ts";
import { asProblem, type Description, type Source } from "../solver/protocol.ts";
import { addTable, PHOTO_VIEW, stillOn, stirring, withPhoto, withSpot } from "./dropped.ts";
import type { Editor } from "./editor.ts";
import { type FileKind, type GivenFile, kindOf, lacksFile, storeFile } from "./files.ts";
import { isRivalKey, withoutRivals } from "./racers.ts";
import { pictureOf } from "./saved-page.ts";
import type { Session } from "./session.ts";
import type { Store } from "./store.ts";
import { DEFAULT_VIEW, readAddress, readTime, surroundings, type View, type ViewKey } from "./view.ts";

/** The settings that belong to one problem, and make no sense for the next. */
const FRESH_VIEW = {
  point: "",
  values: "",
  wave_cfl: "",
  fit: "",
  measure: "",
  range: "",
  lesson: "",
  experiment: "",
  paused: "false",
  keep_running: "false",
} as const;

export function playsByItself({ mode, paused }: View): boolean {
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  return !calm && paused === "false" && (mode === "explore" || mode === "race");
}

export class Opener {
  /** The link or the scenario file that was last refused for the lack of a file. */
  private awaiting: { open(): Promise<void>; refusal: string } | undefined;
  /** The settings of the view that a lesson or a photograph made, and not the user. The next problem goes without them. */
  private imposed: ViewKey[] = [];

  constructor(
    private readonly store: Store,
    private readonly session: Session,
    private readonly editor: Editor,
  ) {}

  noteChosen(changes: Partial<View>): void {
    this.imposed = this.imposed.filter((key) => !(key in changes));
  }

  visit(fragment: string): Promise<void> {
    return this.orAwaitFile(() => this.openAddress(fragment));
  }

  openPreset(name: string): Promise<void> {
    return this.load(name, viewFor(name, this.ownView, this.store.state.scenario));
  }

  load(source: Source, changes: Partial<View>): Promise<void> {
    return this.choose(() => this.openIn(source, changes));
  }

  applyText(text: string): Promise<void> {
    const { range, keep_running, lesson } = this.store.state.view;
    return this.begin(() => this.openIn(new TextEncoder().encode(text), { range, keep_running, lesson }));
  }

  restart(): Promise<void> {
    const { scenario, view } = this.store.state;
    return this.session.open(scenario?.link ?? OPENING.link, [], view);
  }

  /** Meshes, tables and images go to the problem that comes with them, or that lacked them, or that is on screen. */
  async openFiles(files: GivenFile[]): Promise<void> {
    const workers = await this.session.workers();
    const all = await Promise.all(
      files.map(async (file) => ({ ...file, kind: await kindOf(workers, file) })),
    );
    const [problem, second] = all.filter(({ kind }) => kind === "problem" || kind === "state");
    if (problem && second)
      throw { kind: "input", message: `Open one problem at a time: ${problem.name} or ${second.name}.` };
    for (const file of all) if (file !== problem) await storeFile(workers, file, file.kind);
    if (problem) return this.orAwaitFile(() => this.openProblem(problem.bytes, problem.kind === "state"));

    const { awaiting } = this;
    try {
      if (awaiting) return await this.orAwaitFile(awaiting.open);
    } catch (thrown) {
      // If the refusal is the same, these files are for something else.
      if (asProblem(thrown).message !== awaiting?.refusal) throw thrown;
    }
    this.awaiting = undefined;
    for (const { name, kind } of all) await this.use(name, kind);
  }

  private get ownView(): View {
    const defaults = Object.fromEntries(this.imposed.map((key) => [key, DEFAULT_VIEW[key]]));
    return { ...this.store.state.view, ...defaults };
  }

  private async openAddress(fragment: string): Promise<void> {
    const { session, store } = this;
    const { link, view, complaint } = readAddress(fragment, viewOfBareLink);
    const time = readTime(view.time);
    try {
      await this.choose(() =>
        session.open(link || OPENING.link, [], { ...view, time: "", between_steps: "false" }),
      );
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (problem.kind === "crash") throw thrown;
      if (!store.state.scenario) await session.open(OPENING.link, [], store.state.view);
      throw { ...problem, message: `This link was not opened: ${problem.message}` };
    }
    const keys = view.lesson ? (Object.keys(view) as ViewKey[]) : [];
    this.imposed = keys.filter((key) => !(key in surroundings(view)));
    if (time !== undefined) {
      // A curved run has so few steps that the end of one could be far from the time.
      const isExact = view.between_steps === "true" || store.state.scenario?.texts.scheme === "eldg-curved";
      store.update({ playing: false });
      session.live?.player.seek({ index: Infinity, time, isExact });
    }
    if (complaint) throw { kind: "input", message: complaint };
  }

  private async openIn(source: Source, changes: Partial<View>): Promise<void> {
    const view = { ...this.ownView, ...FRESH_VIEW, ...changes };
    await this.session.openFitting(source, view).catch((thrown) => {
      if (!isRivalKey(asProblem(thrown).key)) throw thrown;
      // Not even RKDG can race on this problem.
      return this.session.open(source, [], { ...withoutRivals(view), mode: "explore" });
    });
  }

  private async orAwaitFile(open: () => Promise<void>): Promise<void> {
    this.awaiting = undefined;
    await open().catch((thrown) => {
      if (lacksFile(thrown)) this.awaiting = { open, refusal: asProblem(thrown).message };
      throw thrown;
    });
  }

  private async use(name: string, kind: FileKind): Promise<void> {
    const { editor, store } = this;
    if (kind === "mesh") return this.useMesh(name);
    // The box of tables names it, and may have been refused for the lack of it.
    const tables = store.state.draft.get("data")?.text ?? editor.scenario.texts.data ?? "";
    if (
      tables.split("\n").some(
        (line) =>
          line
            .trim()
            .split(/[=/\\]\s*/)
            .at(-1) === name,
      )
    )
      return editor.enter([["data", tables]]);
    return kind === "image" ? this.usePhoto(name) : addTable(editor, store, name);
  }

  private async usePhoto(name: string): Promise<void> {
    const { editor, store } = this;
    const edits = withPhoto(name, store);
    if (edits) await editor.change(edits, { ...store.state.view, ...PHOTO_VIEW });
    else await this.load(stirring(name), { ...PLAIN_VIEW, mode: "explore", ...PHOTO_VIEW });
    this.imposed.push(...(Object.keys(PHOTO_VIEW) as ViewKey[]));
    store.update({ playing: playsByItself(store.state.view) });
  }

  /** If the problem on screen does not fit the mesh, a new one is made. */
  private async useMesh(name: string): Promise<void> {
    const { session, store } = this;
    const workers = await session.workers();
    const { view } = store.state;
    try {
      await this.editor.change([["mesh", name]]);
      store.update({ chosen: store.state.chosen + 1, playing: playsByItself(view) });
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (problem.kind !== "input") throw thrown;
      const cause = problem.message.replace(/[.?] .*|\.$/s, "");
      const initial = withSpot(await workers.stepper.call("describe", stillOn(name), []));
      const fresh = {
        ...withoutRivals(view),
        ...PLAIN_VIEW,
        ...FRESH_VIEW,
        mode: "explore",
        mesh: "true",
      } as const;
      await this.choose(() => session.open(stillOn(name), [["initial", initial]], fresh));
      const message = `The last problem does not fit ${name} (${cause}), so this is a new one on that mesh. Give it its sides and its velocity under Change the problem.`;
      store.update({ notice: { problem: { kind: "input", message } } });
    }
  }

  private async openProblem(file: Uint8Array, isState: boolean): Promise<void> {
    const [view, leaving] = [this.ownView, this.store.state.scenario];
    const usual = (scenario: Description, from: View) =>
      viewFor(presetOf(scenario)?.name ?? "", from, leaving);
    if (!isState) {
      const { stepper } = await this.session.workers();
      return this.load(file, usual(await stepper.call("describe", file, []), view));
    }
    const viewOf = (
      scenario: Description,
      saved = { ...DEFAULT_VIEW, ...usual(scenario, DEFAULT_VIEW) },
    ) => ({ ...view, ...FRESH_VIEW, ...pictureOf(saved) });
    await this.choose(() => this.session.openState(file, viewOf));
    this.store.update({ playing: false });
  }

  private async choose(open: () => Promise<void>): Promise<void> {
    await this.begin(open);
    this.store.update({ chosen: this.store.state.chosen + 1 });
  }

  /** Opens another problem, which starts as its view says, whatever the last one was doing. */
  private async begin(open: () => Promise<void>): Promise<void> {
    await open();
    this.imposed = [];
    this.store.update({ draft: new Map(), playing: playsByItself(this.store.state.view) });
  }
}
