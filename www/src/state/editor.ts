/** Changes to the scenario, and what becomes of those that the solver refuses. */

import { asProblem, type Description, type Edit } from "../solver/protocol.ts";
import type { Session } from "./session.ts";
import type { Store } from "./store.ts";
import { faultOf, rivalEdits, shownView, type View, type ViewKey } from "./view.ts";

/** Keys that label a run and do not change it. */
export const LABELS = ["title", "note"];
const NEW_SLIDER = { value: "1", min: "0", max: "2" };

/** Lines of `name = formula`, as the JSON object that the reader takes. */
function definitionsJson(text: string): string {
  const entries = new Map<string, string>();
  for (const line of text.split(/[\n;]/).filter((part) => part.trim())) {
    const [, name, formula] = line.match(/^\s*([^=<>!\s]+)\s*=(?!=)\s*(.*\S)\s*$/) ?? [];
    const refuse = (cause: string) => ({
      kind: "input",
      key: "definitions",
      message: `definitions: ${cause}`,
    });
    if (!name || !formula) throw refuse(`"${line.trim()}" is not a name, then =, then a formula`);
    if (entries.has(name)) throw refuse(`${name} is defined twice`);
    entries.set(name, formula);
  }
  return entries.size ? JSON.stringify(Object.fromEntries(entries)) : "";
}

/** The page has a list for each side, and the reader a pair for each direction. Periodic sides come in twos. */
function sideEdit(direction: string, end: string, kind: string, texts: Description["texts"]): Edit {
  const other = texts[`${direction}.${end === "low" ? "high" : "low"}`];
  if (kind === "periodic" || other === "periodic") return [direction, kind];
  return [direction, end === "low" ? `${kind},${other}` : `${other},${kind}`];
}

/** An entry of a box or a list, as the reader takes it. */
function asRead([key, text]: Edit, scenario: Description | undefined): Edit {
  const [, direction, end] = key.match(/^(boundary\[\d\])\.(low|high)$/) ?? [];
  if (direction && end && scenario) return sideEdit(direction, end, text, scenario.texts);
  return [key, key === "definitions" ? definitionsJson(text) : text];
}

export class Editor {
  constructor(
    private readonly store: Store,
    private readonly session: Session,
  ) {}

  /** With `inFlight`, the run goes on from where it is if the solver can. */
  async edit(key: string, text: string, inFlight: boolean): Promise<void> {
    const { stepper } = await this.session.workers();
    const edit: Edit = [key, text];
    this.refuse(key, text);
    const { live } = this.session;
    // A run that has not begun is simply opened again, and a link can then still reach its moments.
    const hasBegun = live && live.player.moment.index + live.player.moment.branch > 0;
    const retune = () => hasBegun && live.alter(() => stepper.call("retune", edit), false);
    if (LABELS.includes(key) || (inFlight && (await retune()))) {
      // The run's own scenario may have a later end than the link's.
      const scenario = await stepper.call("describe", this.link, [edit]);
      this.store.update({ scenario, notice: undefined });
    } else if (this.scenarioRefusals.length === 1 || !(await this.openWithRefused([]))) {
      await this.open([edit]);
    }
    this.accept(key);
  }

  async addSlider(name: string): Promise<void> {
    const edits = Object.entries(NEW_SLIDER).map(
      ([field, text]): Edit => [`parameters.${name}.${field}`, text],
    );
    if (await this.openWithRefused(edits)) return;
    await this.open(edits);
    // A formula that was waiting for this name may have another fault, such as a second unknown name.
    for (const [key, text] of this.scenarioRefusals) {
      await this.edit(key, text, false).catch((thrown) => this.session.report(thrown, key));
    }
  }

  /** A slider that a formula uses becomes a plain number first. */
  async removeSlider(name: string): Promise<void> {
    const key = `parameters.${name}`;
    try {
      await this.open([[key, ""]]);
      this.accept(key);
    } catch (thrown) {
      const { kind, key: user } = asProblem(thrown);
      if (kind === "crash") throw thrown;
      if (!this.store.state.scenario?.parameters.find((parameter) => parameter.name === name)?.range) {
        throw {
          kind,
          message: `${name} is still used by ${user ?? "a formula"}. Take it out of there first.`,
        };
      }
      await this.open(["min", "max"].map((end) => [`${key}.${end}`, ""]));
    }
  }

  /** A change of view opens the run again only if it changes a race's right side. */
  async setView(changes: Partial<View>): Promise<void> {
    const { view: old, notice } = this.store.state;
    const [key = "", text = ""] = Object.entries(changes)[0] ?? [];
    const ofRival = key.startsWith("rival.");
    const view = { ...(ofRival ? shownView(old) : old), ...changes };
    // A list of meshes is no list of CFL numbers.
    if (view.study !== old.study) view.values = "";
    const fault = faultOf(key as ViewKey, text);
    if (ofRival || fault) this.refuse(key, text);
    if (fault) throw { kind: "input", message: fault };
    if (String(rivalEdits(view)) !== String(rivalEdits(old))) await this.session.open(this.link, [], view);
    this.accept(key);
    this.store.update({ view, ...(notice?.entry === key && { notice: undefined }) });
  }

  private get link(): string {
    return this.store.state.scenario?.link ?? "";
  }

  private get scenarioRefusals(): Edit[] {
    return [...this.store.state.refused].filter(([key]) => !(key in this.store.state.view));
  }

  private open(edits: Edit[]): Promise<void> {
    const { scenario, view } = this.store.state;
    return this.session.open(
      this.link,
      edits.map((edit) => asRead(edit, scenario)),
      view,
    );
  }

  /** One entry can make another right, as open boundaries do a velocity that is not periodic. */
  private async openWithRefused(edits: Edit[]): Promise<boolean> {
    const refused = this.scenarioRefusals;
    try {
      await this.open([...edits, ...refused]);
    } catch {
      return false;
    }
    for (const [key] of refused) this.accept(key);
    return true;
  }

  private refuse(key: string, text: string): void {
    this.store.update({ refused: new Map(this.store.state.refused).set(key, text) });
  }

  private accept(key: string): void {
    const refused = new Map(this.store.state.refused);
    if (refused.delete(key)) this.store.update({ refused });
  }
}
