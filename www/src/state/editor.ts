/** Brings the scenario in line with the draft. Each change is also a new chance for the entries that were refused. */

import { boxOf } from "../content/boxes.ts";
import { asProblem, type Description, type Edit, type Problem, type Source } from "../solver/protocol.ts";
import { type Draft, displacedBy, isScenarioKey, viewKeyOf, waitingIn, withEntry, without } from "./draft.ts";
import { editsFor, inheritedParts, isInherited, ownExactSolutions } from "./entries.ts";
import { haveSameLineup, isRivalKey, shownView } from "./racers.ts";
import { remarkOn } from "./remarks.ts";
import type { Session } from "./session.ts";
import type { Store } from "./store.ts";
import { faultOf, sweepsOtherScheme, type View, type ViewKey } from "./view.ts";

/** Keys that label a run and do not change it. */
export const LABELS = ["title", "note"];

const isOfRival = ([box]: Edit) => isRivalKey(viewKeyOf(box));

export class Editor {
  constructor(
    private readonly store: Store,
    private readonly session: Session,
  ) {}

  get scenario(): Description {
    const { scenario } = this.store.state;
    if (!scenario) throw new Error("no scenario is open");
    return scenario;
  }

  /** Reads the scenario with these edits, and runs nothing. */
  async describe(edits: Edit[]): Promise<Description> {
    return (await this.session.workers()).stepper.call("describe", this.scenario.link, edits);
  }

  /** Takes what was typed in a box. */
  async type(key: string, text: string): Promise<void> {
    if (!LABELS.includes(key)) return this.enter([[key, text]]);
    await this.amend([[key, text]]);
    this.store.update({ draft: withEntry(this.store.state.draft, key, { text }) });
  }

  /** Takes a slider's value. The run goes on from where it is, if the solver can. */
  async slide(key: string, text: string): Promise<void> {
    const { stepper } = await this.session.workers();
    const { live } = this.session;
    // A run that has not begun is simply opened again, and a link can then still reach its moments.
    const hasBegun = live && live.player.moment.time + live.player.moment.branch > 0;
    const edits = editsFor([[key, text]], this.scenario, this.store.state.draft);
    if (hasBegun && (await live.alter(() => stepper.call("retune", edits), false))) await this.amend(edits);
    else await this.enter([[key, text]]);
    this.forget((box) => box === key);
  }

  /** Changes the scenario, and leaves the run as it is. */
  async amend(edits: Edit[]): Promise<void> {
    const { triangles, texts } = this.scenario;
    const scenario = { ...(await this.describe(edits)), triangles };
    this.store.update({ scenario, notice: undefined });
    this.forget((box, { problem }) => !problem && texts[box] !== scenario.texts[box]);
  }

  /** A change of view opens the run again only if it changes who is racing. */
  async setView(changes: Partial<View>): Promise<void> {
    const old = this.store.state.view;
    const [key = "", text = ""] = Object.entries(changes)[0] ?? [];
    const fault = faultOf(key as ViewKey, text);
    if (fault) throw { kind: "input", key: `view.${key}`, message: fault };
    const view = { ...(isRivalKey(key) ? shownView(old) : old), ...changes };
    // A list of meshes is no list of CFL numbers, and one field's range does not suit another.
    if (view.study !== old.study) view.values = "";
    if (view.field !== old.field) view.range = "";
    if (sweepsOtherScheme(view, this.scenario)) await this.change([["scheme", "eldg-curved"]], view);
    else if (haveSameLineup(view, old)) this.store.update({ view });
    else if (isRivalKey(key)) await this.enter([[`view.${key}`, text]]);
    else if (key === "equal_unknowns") await this.session.open(this.scenario.link, [], view);
    else await this.session.openFitting(this.scenario.link, view);
    this.forget((box) => box === `view.${key}`);
  }

  /** Adds a rival or removes one. The others may move up, so their refused entries no longer have a box. */
  async setRivals(view: View): Promise<void> {
    await this.session.open(this.scenario.link, [], view);
    this.forget((box) => isRivalKey(viewKeyOf(box)));
  }

  forget(isGone: Parameters<typeof without>[1]): void {
    this.store.update({ draft: without(this.store.state.draft, isGone) });
  }

  /**
   * Opens the run with these entries, and with the refused ones that then fit.
   * One entry can make another right, as open boundaries do a velocity that is not periodic.
   */
  async enter(entries: Edit[]): Promise<void> {
    const others = this.waiting.filter(([key]) => !entries.some(([entered]) => entered === key));
    if (others.length && !(await this.attempt([...others, ...entries]))) return;
    const problem = await this.attempt(entries);
    if (problem && !(others.length > 1 && (await this.attemptWithOneOf(others, entries)))) throw problem;
    await this.retryWaiting();
  }

  /** Opens the run with entries that no box holds, such as the removal of a field. `gone` are their boxes' prefix. */
  async change(entries: Edit[], view = this.store.state.view, gone?: string): Promise<void> {
    await this.open(entries, view, gone);
    this.forget((box) => entries.some(([key]) => key === box));
    await this.retryWaiting();
  }

  /** Opens the same problem in other words, with the draft in those words. */
  async reword(source: Source, view: View, draft: Draft): Promise<void> {
    await this.session.open(source, [], view);
    this.store.update({ draft });
    await this.retryWaiting();
  }

  /** The refused entries that a change to the scenario could mend. */
  private get waiting(): Edit[] {
    const { draft, view } = this.store.state;
    return waitingIn(draft).filter((entry) =>
      isOfRival(entry) ? view.mode === "race" : isScenarioKey(entry[0]) && !LABELS.includes(entry[0]),
    );
  }

  private async retryWaiting(): Promise<void> {
    for (const [key, text] of this.waiting) {
      const problem = await this.attempt([[key, text]]);
      // It may now have another fault, such as a second unknown name.
      const { draft } = this.store.state;
      if (problem && problem.message !== draft.get(key)?.problem?.message)
        this.store.update({ draft: withEntry(draft, key, { text, problem }) });
    }
  }

  private async attemptWithOneOf(others: Edit[], entries: Edit[]): Promise<boolean> {
    for (const other of others) if (!(await this.attempt([other, ...entries]))) return true;
    return false;
  }

  /** Opens the run with these entries, or gives the reason why not. */
  private async attempt(entries: Edit[]): Promise<Problem | undefined> {
    const { view } = this.store.state;
    const ofRivals = entries.filter(isOfRival).map(([box, text]) => [viewKeyOf(box), text]);
    const changed = ofRivals.length
      ? shownView({ ...shownView(view), ...Object.fromEntries(ofRivals) })
      : view;
    try {
      await this.open(
        entries.filter((entry) => !isOfRival(entry)),
        changed,
      );
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (problem.kind === "crash") throw thrown;
      return problem;
    }
    this.forget((box) => entries.some((entry) => isOfRival(entry) && entry[0] === box));
    return undefined;
  }

  /** Opens the run, notes the entries as taken, and tells of whatever else they changed. */
  private async open(entries: Edit[], view: View, gone?: string): Promise<void> {
    const { scenario: before, store } = this;
    const { draft } = store.state;
    const isGone = (key: string) => gone !== undefined && `${key}.`.startsWith(`${gone}.`);
    const typed = [...inheritedParts(entries, before), ...entries];
    const edits = (await this.withinRanges(editsFor(typed, before, draft), entries)).filter(
      ([key]) => key === gone || !isGone(key),
    );
    const kept = ownExactSolutions(before, draft).filter(
      ([key]) => !isGone(key) && !edits.some(([edited]) => edited === key),
    );
    const doubtful = await this.doubtful(kept, edits);
    // The run is opened from the link, so that it does not warn of the removals that the remark tells of.
    const { link, removals } = await this.describe([...edits, ...kept]);
    await this.session.open(link, [], view);

    const displaced = displacedBy(typed, before, this.scenario).filter(({ key }) => !isGone(key));
    const isStale = (box: string) => displaced.some(({ key }) => key === box) && !isInherited(box, draft);
    // A button that was refused has nothing to mend, and may be pressed again.
    const rest = without(
      draft,
      (box, { text, problem }) => text === undefined || isGone(box) || (!problem && isStale(box)),
    );
    const taken = [...doubtful, ...typed].map(([key, text]) => [key, { text }] as const);
    const remarks = [
      store.state.remark?.text,
      remarkOn(displaced, draft, before, { ...this.scenario, removals }),
      ...doubtful.map(([key]) => `“${boxOf(key, before)?.name}” was kept. Check that it still holds.`),
    ].filter(Boolean);
    store.update({
      draft: new Map([...rest, ...taken]),
      remark: remarks.length ? { text: remarks.join(" "), entry: entries.at(-1)?.[0] } : undefined,
    });
  }

  /** The exact solutions that came with a link or a file, if these edits make it another problem. */
  private async doubtful(kept: Edit[], edits: Edit[]): Promise<Edit[]> {
    const unseen = kept.filter(([key]) => !this.store.state.draft.has(key));
    if (!unseen.length) return [];
    const { texts } = await this.describe(edits);
    return unseen.filter(([key]) => !texts[key]);
  }

  /** A value that a new end of its slider leaves outside moves to that end. */
  private async withinRanges(edits: Edit[], entries: Edit[]): Promise<Edit[]> {
    const all = new Map(edits);
    for (const [key, text] of entries) {
      const [, name, end] = key.match(/^parameters\.([^.]+)\.(min|max)$/) ?? [];
      if (!name || !text.trim()) continue;
      const valueWith = async (some: Map<string, string>) =>
        Number((await this.describe([...some])).parameters.find((one) => one.name === name)?.value);
      const value = await valueWith(all);
      const bound = await valueWith(new Map(all).set(`parameters.${name}`, text)).catch(() => value);
      if (end === "min" ? value < bound : value > bound) all.set(`parameters.${name}`, text);
    }
    return [...all];
  }
}
