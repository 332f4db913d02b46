/** Problems and warnings. A refused entry's message stands under its box; any other, under the picture. */

import { button, find, findAll, isShown, make, reveal, setAttribute } from "../dom.ts";
import { printedName } from "../format.ts";
import { TEXT_BOX } from "../state/entries.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { Notice } from "../state/state.ts";

const ENTRIES = ":is(aside, dialog) :is(input, select, textarea)";

const entryName = ({ dataset, id }: HTMLElement) => dataset.key ?? dataset.view ?? id;

interface Message {
  element: HTMLElement;
  /** The name of the box that was refused. */
  entry: string | undefined;
}

export function connectNotices(lab: Laboratory): void {
  const warnings = find("#warnings");
  /** The oldest first. */
  const messages = new Map<Notice, Message>();
  /** The newest message is the page's one alert, and this empty one stands in while there is none. */
  const idle = find("#problem");
  let count = 0;

  const boxesOf = (entry: string | undefined) =>
    findAll(ENTRIES).filter((box) => entryName(box) === entry && !box.closest("[hidden]"));

  function offerSlider({ problem }: Notice, entry: string | undefined): HTMLElement[] {
    const name = problem.message.match(/unknown name `(\p{L}[\p{L}\d_]*)`/u)?.[1];
    if (!name || !entry || entry === TEXT_BOX) return [];
    const accept = () => {
      boxesOf(entry).at(-1)?.focus({ preventScroll: true });
      lab.dispatch({ type: "add-slider", name, entry });
    };
    return [button({}, accept, `Make ${printedName(name)} a slider`)];
  }

  /** A box that is folded away has its message under the picture. One that no longer applies has none. */
  function place({ element, entry }: Message): void {
    const boxes = boxesOf(entry);
    const row = boxes.findLast(isShown)?.closest(".parameter, label");
    element.hidden = entry !== undefined && !boxes.length;
    if (row && row.nextElementSibling !== element) row.after(element);
    else if (!row && element.parentElement !== warnings.parentElement) warnings.before(element);
  }

  function pointAtFault({ problem: { column, key } }: Notice, entry: string | undefined): void {
    const box = document.activeElement;
    if (!column || key !== entry || !(box instanceof HTMLTextAreaElement) || entryName(box) !== entry) return;
    const before = [...box.value].slice(0, column - 1).join("").length;
    box.setSelectionRange(before, before + 1);
  }

  function update(): void {
    const { refused, notice } = lab.state;
    const standing = new Map<Notice, string | undefined>([...refused].map(([entry, one]) => [one, entry]));
    if (notice) standing.set(notice, undefined);
    for (const [old, { element }] of messages) {
      if (standing.has(old)) continue;
      element.remove();
      messages.delete(old);
    }
    const fresh = [...standing].filter(([one]) => !messages.has(one));
    for (const [one, entry] of fresh) {
      const text = make("span", { id: `message-${++count}` }, one.problem.message.replace(/^the /, "The "));
      messages.set(one, {
        element: make("p", { class: "problem" }, text, ...offerSlider(one, entry)),
        entry,
      });
      pointAtFault(one, entry);
    }
    messages.forEach(place);

    const elements = [idle, ...[...messages.values()].map(({ element }) => element)];
    const newest = elements.findLast(({ hidden }) => !hidden) ?? idle;
    for (const element of elements) {
      setAttribute(element, "id", element === newest ? "problem" : undefined);
      setAttribute(element, "role", element === newest ? "alert" : undefined);
    }
    for (const box of findAll(ENTRIES)) {
      const refusal = refused.get(entryName(box));
      setAttribute(box, "aria-invalid", refusal && "true");
      setAttribute(box, "aria-describedby", refusal && messages.get(refusal)?.element.firstElementChild?.id);
    }
    if (fresh.length) reveal(newest);
  }

  lab.watch(["notice", "refused", "scenario", "view"], update);
  for (const type of ["toggle", "close"]) document.addEventListener(type, update, true);
  lab.watch(["frame", "view"], ({ frame, view }) => {
    const texts = [...new Set(frame?.sides.flatMap((side) => side.warnings))];
    const side = frame?.sides[0];
    if (view.show !== "solution" && side?.truth === "unknown")
      texts.push(`No error can be shown: ${side.whyUntraceable}.`);
    if (frame && warnings.textContent !== texts.join("")) {
      warnings.replaceChildren(...texts.map((text) => make("p", {}, text)));
    }
  });
}
