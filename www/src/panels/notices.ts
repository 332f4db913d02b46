/** Refusals and remarks. Each stands under its box if that is on show, and otherwise under the picture. */

import { inPageWords, unknownNameIn, withBoxNames } from "../content/boxes.ts";
import { button, find, findAll, isShown, make, reveal, setAttribute, withCode } from "../dom.ts";
import { capitalised, printedName } from "../format.ts";
import type { Problem } from "../solver/protocol.ts";
import { isScenarioKey, nameBoxOf, TEXT_BOX, viewKeyOf } from "../state/draft.ts";
import { shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { roleOf } from "../state/names.ts";
import { isRivalKey } from "../state/racers.ts";
import { refusalsOf } from "../state/state.ts";
import { boxName, CONTROLS } from "./settings.ts";

interface Message {
  element: HTMLElement;
  /** The name of the box that it is about. */
  entry: string | undefined;
  /** The buttons that it has while it is away from its box. */
  buttons?: { show: HTMLElement; discard: HTMLElement };
}

const boxesOf = (entry: string | undefined) =>
  findAll(CONTROLS).filter((box) => boxName(box) === entry && !box.closest("[hidden]"));

export function connectNotices(lab: Laboratory): void {
  const warnings = find("#warnings");
  /** By the refused entry, the notice or the remark. The oldest comes first. */
  const messages = new Map<object, Message>();
  /** The newest problem is the page's one alert, and this empty one stands in while there is none. */
  const idle = find("#problem");
  let count = 0;

  function offerSlider(problem: Problem, entry: string): HTMLElement[] {
    const [name, { scenario }] = [unknownNameIn(problem), lab.state];
    if (!name || !scenario || roleOf(name, scenario)) return [];
    if (!isScenarioKey(entry) && !isRivalKey(viewKeyOf(entry))) return [];
    const accept = () => {
      boxesOf(entry).at(-1)?.focus({ preventScroll: true });
      lab.dispatch({ type: "add-slider", name, entry });
    };
    return [button({ class: "offer" }, accept, `Make ${printedName(name)} a slider`)];
  }

  /** The place of the field that a box belongs to. */
  function placeOf(entry: string): number {
    const at = lab.state.scenario?.fields.findIndex(
      ({ name }, at) => entry.startsWith(`fields.${name}.`) || entry === nameBoxOf(at),
    );
    return Math.max(0, at ?? 0);
  }

  /** Turns to the field that the box belongs to, and unfolds the box. */
  async function showBox(entry: string): Promise<void> {
    if (!boxesOf(entry).length) lab.dispatch({ type: "show-field", place: placeOf(entry) });
    await lab.settled();
    const box = boxesOf(entry).at(-1);
    for (let group = box?.closest("details"); group; group = group.parentElement?.closest("details"))
      group.open = true;
    box?.focus();
  }

  function problemMessage(problem: Problem, entry?: string): Message {
    const { scenario } = lab.state;
    let text = problem.message;
    // A link, a file and the scenario's text are written in keys, so their faults are told in keys.
    if (scenario && entry && entry !== TEXT_BOX) text = inPageWords(problem, entry, scenario);
    else if (scenario && problem.kind === "unstable") text = withBoxNames(text, scenario);
    const words = make("span", { id: `message-${++count}` }, ...withCode(text.replace(/^the /, capitalised)));
    const element = make("p", { class: "problem" }, words);
    if (!entry) return { element, entry };
    const buttons = {
      show: button({}, () => void showBox(entry), "Show it"),
      discard: button({}, () => lab.dispatch({ type: "withdraw", entry }), "Discard it"),
    };
    element.append(...offerSlider(problem, entry));
    return { element, entry, buttons };
  }

  function place({ element, entry, buttons }: Message): void {
    const { view } = lab.state;
    const boxes = boxesOf(entry);
    const row = boxes.findLast(isShown)?.closest(".parameter, label");
    const isBare = view.present === "true" || view.embed === "true";
    if (row && element.parentElement !== row.parentElement) row.after(element);
    else if (!row && element.parentElement !== warnings.parentElement) warnings.before(element);
    if (!buttons || !entry) return;
    // A setting of another view has no bearing on this one.
    element.hidden = Boolean(viewKeyOf(entry)) && !boxes.length && !isBare;
    const offer = (one: HTMLElement, isOffered: boolean) =>
      isOffered ? one.parentElement || element.append(one) : one.remove();
    offer(
      buttons.show,
      !row && !isBare && (boxes.length > 0 || placeOf(entry) !== shownPlace(lab.state.scenario, view)),
    );
    offer(buttons.discard, !row && entry !== "view.values");
  }

  function pointAtFault({ column, key }: Problem, entry: string): void {
    const box = document.activeElement;
    if (!column || key !== entry || !(box instanceof HTMLTextAreaElement) || boxName(box) !== entry) return;
    // The user may have gone on typing.
    if (box.value !== lab.state.draft.get(entry)?.text) return;
    const before = [...box.value].slice(0, column - 1).join("").length;
    box.setSelectionRange(before, before + 1);
  }

  function update(): void {
    const { notice, remark } = lab.state;
    const refusals = refusalsOf(lab.state);
    const standing = new Map<object, () => Message>();
    for (const [entry, refusal] of refusals) {
      const problem = refusal.problem as Problem;
      standing.set(refusal, () => {
        pointAtFault(problem, entry);
        return problemMessage(problem, entry);
      });
    }
    if (notice) standing.set(notice, () => problemMessage(notice.problem));
    if (remark) {
      const element = () => make("p", { class: "remark", role: "status" }, ...withCode(remark.text));
      standing.set(remark, () => ({ element: element(), entry: remark.entry }));
    }
    for (const [old, { element }] of messages) {
      if (standing.has(old)) continue;
      element.remove();
      messages.delete(old);
    }
    const fresh = [...standing].filter(([one]) => !messages.has(one));
    for (const [one, message] of fresh) messages.set(one, message());
    messages.forEach(place);

    const problems = [idle, ...[...messages].flatMap(([of, { element }]) => (of === remark ? [] : element))];
    const newest = problems.findLast(({ hidden }) => !hidden) ?? idle;
    for (const element of problems) {
      setAttribute(element, "id", element === newest ? "problem" : undefined);
      setAttribute(element, "role", element === newest ? "alert" : undefined);
    }
    for (const box of findAll(CONTROLS)) {
      const refusal = refusals.get(boxName(box));
      setAttribute(box, "aria-invalid", refusal && "true");
      setAttribute(box, "aria-describedby", refusal && messages.get(refusal)?.element.firstElementChild?.id);
    }
    if (fresh.some(([one]) => one !== remark)) reveal(newest);
  }

  lab.watch(["notice", "remark", "draft", "scenario", "view"], update);
  lab.watch(["study"], ({ study }, previous) => study.refusal !== previous.study.refusal && update());
  // The keyboard must be able to scroll what does not fit.
  const holder = find("#notices");
  const allowScrolling = () =>
    setAttribute(holder, "tabindex", holder.scrollHeight > holder.clientHeight + 1 ? "0" : undefined);
  new ResizeObserver(allowScrolling).observe(holder);
  for (const type of ["toggle", "close"]) document.addEventListener(type, update, true);
}
