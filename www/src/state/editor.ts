/** Changes to the scenario. Each is also a new chance for the entries that were refused. */

import { asProblem, type Description, type Edit, type Problem } from "../solver/protocol.ts";
import { editsFor, FIELD_NAME_BOX, NEW_SLIDER_BOX, TEXT_BOX } from "./entries.ts";
import { FRESH_NAMES, prefixOf, shownPlace, withRenamed } from "./fields.ts";
import { haveSameLineup, isRivalKey, shownView } from "./racers.ts";
import { refuse, withdraw } from "./refusals.ts";
import type { Session } from "./session.ts";
import type { Store } from "./store.ts";
import { faultOf, sweepsOtherScheme, type View, type ViewKey } from "./view.ts";

/** Keys that label a run and do not change it. */
export const LABELS = ["title", "note"];

const isOfRival = ([key]: Edit) => isRivalKey(key);

export class Editor {
  constructor(
    private readonly store: Store,
    private readonly session: Session,
  ) {}

  /** With `inFlight`, the run goes on from where it is if the solver can. */
  async edit(key: string, text: string, inFlight: boolean): Promise<void> {
    const { stepper } = await this.session.workers();
    const edit: Edit = [key, text];
    const { live } = this.session;
    // A run that has not begun is simply opened again, and a link can then still reach its moments.
    const hasBegun = live && live.player.moment.time + live.player.moment.branch > 0;
    const retune = () => hasBegun && live.alter(() => stepper.call("retune", edit), false);
    if (!LABELS.includes(key) && !(inFlight && (await retune()))) return this.enter([edit]);
    // The run's own scenario may have a later end than the link's.
    const scenario = await stepper.call("describe", this.scenario.link, [edit]);
    this.store.update({ scenario, notice: undefined });
    withdraw(this.store, key);
  }

  /** A plain number of this name gets a slider, and keeps its value. */
  async addSlider(name: string): Promise<void> {
    const { stepper } = await this.session.workers();
    const { link, parameters } = this.scenario;
    const known = parameters.find((parameter) => parameter.name === name);
    if (known?.range) throw { kind: "input", message: `There is already a slider called ${name}.` };
    const reach = 2 * (known?.value || 1);
    const fields = { ...(!known && { value: 1 }), min: Math.min(0, reach), max: Math.max(0, reach) };
    const edits = Object.entries(fields).map(
      ([field, to]): Edit => [`parameters.${name}.${field}`, String(to)],
    );
    const isNew = (read: Description) => read.parameters.length > parameters.length;
    // The reader takes `V0` for `v0`. `enter` reports any other fault of the name.
    if (!known && !(await stepper.call("describe", link, edits).then(isNew, () => true)))
      throw { kind: "input", message: `${name} is too like a name that is in use. Choose another.` };
    await this.enter(edits);
    withdraw(this.store, NEW_SLIDER_BOX);
  }

  /** A slider that a formula uses becomes a plain number first. */
  async removeSlider(name: string): Promise<void> {
    const key = `parameters.${name}`;
    const problem = await this.attempt([[key, ""]]);
    if (!problem) return;
    if (!this.scenario.parameters.find((parameter) => parameter.name === name)?.range) {
      const message = `${name} is still used by ${problem.key ?? "a formula"}. Take it out of there first.`;
      throw { kind: "input", message };
    }
    await this.enter(["min", "max"].map((end) => [`${key}.${end}`, ""]));
  }

  /** Adds a field that starts at zero, under the first name that is free, and shows it. */
  async addField(): Promise<void> {
    const { fields, parameters, texts } = this.scenario;
    const taken = [...fields, ...parameters]
      .map(({ name }) => name)
      .concat(texts.definitions?.match(/^\S+/gm) ?? []);
    const name = FRESH_NAMES.find((fresh) => !taken.some((one) => one.toLowerCase() === fresh)) ?? "";
    await this.session.open(this.scenario.link, [[`fields.${name}.initial`, "0"]], this.showing(name));
    await this.retryWaiting();
  }

  async renameField(name: string): Promise<void> {
    const place = shownPlace(this.scenario, this.store.state.view);
    if (this.scenario.fields.some((field, at) => at !== place && field.name === name))
      throw { kind: "input", message: `There is already a field called ${name}.` };
    if (name === this.scenario.fields[place]?.name) return withdraw(this.store, FIELD_NAME_BOX);
    const file = new TextEncoder().encode(withRenamed(this.scenario, place, name));
    await this.changeShownField(() => this.session.open(file, [], this.showing(place ? name : "")));
    await this.retryWaiting();
  }

  async removeField(): Promise<void> {
    const key = prefixOf(this.scenario, shownPlace(this.scenario, this.store.state.view)).slice(0, -1);
    await this.changeShownField(() =>
      this.session.open(this.scenario.link, [[key, ""]], this.showing("")),
    ).catch((thrown) => {
      const problem = asProblem(thrown);
      if (problem.kind === "crash") throw thrown;
      throw {
        kind: "input",
        message: `This field is still used by ${problem.key}. Take it out of there first.`,
      };
    });
  }

  private showing(field: string): View {
    return { ...this.store.state.view, field };
  }

  /** The refused entries under the field's old name go with it, or they would bring it back. */
  private async changeShownField(open: () => Promise<void>): Promise<void> {
    const prefix = prefixOf(this.scenario, shownPlace(this.scenario, this.store.state.view));
    await open();
    const own = [...this.store.state.refused.keys()].filter((key) => prefix && key.startsWith(prefix));
    withdraw(this.store, FIELD_NAME_BOX, ...own);
  }

  /** A change of view opens the run again only if it changes who is racing. */
  async setView(changes: Partial<View>): Promise<void> {
    const old = this.store.state.view;
    const [key = "", text = ""] = Object.entries(changes)[0] ?? [];
    const fault = faultOf(key as ViewKey, text);
    if (fault) throw { kind: "input", message: fault };
    const view = { ...(isOfRival([key, text]) ? shownView(old) : old), ...changes };
    // A list of meshes is no list of CFL numbers.
    if (view.study !== old.study) view.values = "";
    if (sweepsOtherScheme(view, this.scenario))
      await this.session.open(this.scenario.link, [["scheme", "eldg-curved"]], view);
    else if (haveSameLineup(view, old)) this.store.update({ view });
    else if (isOfRival([key, text])) await this.enter([[key, text]]);
    else if (key === "equal_unknowns") await this.session.open(this.scenario.link, [], view);
    else await this.session.openFitting(this.scenario.link, view);
    // A study answers for its own values.
    if (key !== "values") withdraw(this.store, key);
  }

  /** Adds a rival or removes one. The others may move up, so their refused entries no longer have a box. */
  async setRivals(view: View): Promise<void> {
    await this.session.open(this.scenario.link, [], view);
    withdraw(this.store, ...[...this.store.state.refused.keys()].filter(isRivalKey));
  }

  private get scenario(): Description {
    const { scenario } = this.store.state;
    if (!scenario) throw new Error("no scenario is open");
    return scenario;
  }

  /** The refused entries that a change to the scenario could mend. */
  private get waiting(): Edit[] {
    const { refused, view } = this.store.state;
    const isOfRun = (entry: Edit) =>
      isOfRival(entry)
        ? view.mode === "race"
        : ![...Object.keys(view), ...LABELS, NEW_SLIDER_BOX, FIELD_NAME_BOX, TEXT_BOX].includes(entry[0]);
    return [...refused]
      .flatMap(([key, { text }]): Edit[] => (text === undefined ? [] : [[key, text]]))
      .filter(isOfRun);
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

  private async retryWaiting(): Promise<void> {
    for (const [key, text] of this.waiting) {
      const problem = await this.attempt([[key, text]]);
      // It may now have another fault, such as a second unknown name.
      const told = this.store.state.refused.get(key)?.problem.message;
      if (problem && problem.message !== told) refuse(this.store, key, { problem, text });
    }
  }

  private async attemptWithOneOf(others: Edit[], entries: Edit[]): Promise<boolean> {
    for (const other of others) if (!(await this.attempt([other, ...entries]))) return true;
    return false;
  }

  /** Opens the run with these entries, or gives the reason why not. */
  private async attempt(entries: Edit[]): Promise<Problem | undefined> {
    const { scenario, store } = this;
    const [ofRival, own] = [entries.filter(isOfRival), entries.filter((entry) => !isOfRival(entry))];
    const { view, refused } = store.state;
    try {
      const changed = ofRival.length
        ? shownView({ ...shownView(view), ...Object.fromEntries(ofRival) })
        : view;
      await this.session.open(scenario.link, editsFor(own, scenario), changed);
    } catch (thrown) {
      const problem = asProblem(thrown);
      if (problem.kind === "crash") throw thrown;
      return problem;
    }
    // A button that was refused has nothing to mend, and may be pressed again.
    const buttons = [...refused].filter(([, { text }]) => text === undefined);
    withdraw(store, ...[...entries, ...buttons].map(([key]) => key));
    return undefined;
  }
}
