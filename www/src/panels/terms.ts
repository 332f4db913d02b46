/** Explains each `data-term` element where it stands: on hover, on focus and on touch. */

import { IN_TEXT, TERMS } from "../content/terms.ts";
import { find, findAll, make } from "../dom.ts";

const MARGIN = 8;

export function term(name: string, text = name): HTMLElement {
  return make("dfn", { "data-term": name, tabindex: "0" }, text);
}

/** Running text in which each abbreviation, the first time, explains itself. */
export function withTerms(text: string): (Node | string)[] {
  return text
    .split(IN_TEXT)
    .map((part, at, parts) => (at % 2 && parts.indexOf(part) === at ? term(part) : part));
}

export function connectTerms(): void {
  const tip = find("#tip");
  let explained: HTMLElement | undefined;

  function place(): void {
    if (!explained) return;
    const [word, { width, height }] = [explained.getBoundingClientRect(), tip.getBoundingClientRect()];
    // Above the word, where it does not cover the box that the word labels.
    const top = word.top - height >= MARGIN ? word.top - height : word.bottom;
    const left = Math.max(MARGIN, Math.min(word.left, document.documentElement.clientWidth - width - MARGIN));
    Object.assign(tip.style, { top: `${top}px`, left: `${left}px` });
  }

  function explain(target: EventTarget | null): void {
    if (target === tip) return;
    explained?.removeAttribute("aria-describedby");
    explained = (target instanceof Element && target.closest<HTMLElement>("[data-term]")) || undefined;
    tip.hidden = !explained;
    if (!explained) return;
    // `data-now` and `data-why` add what holds for the run on screen.
    const { term = "", now, why } = explained.dataset;
    tip.textContent = [TERMS[term], now, why].filter(Boolean).join(" ");
    explained.setAttribute("aria-describedby", tip.id);
    // Nothing outside an open dialog can be seen above it.
    const home = explained.closest("dialog") ?? document.body;
    if (tip.parentElement !== home) home.append(tip);
    place();
  }

  for (const word of findAll("[data-term]")) word.tabIndex = 0;
  addEventListener("pointerover", ({ target }) => explain(target));
  addEventListener("focusin", ({ target }) => explain(target));
  addEventListener("focusout", ({ target }) => target === explained && explain(null));
  addEventListener("scroll", place, true);
  addEventListener("click", (event) => {
    // A word in a label would pass the touch on to its box, and lose its explanation.
    if (explained && event.target === explained) event.preventDefault();
    else explain(event.target);
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !explained) return;
    event.preventDefault();
    explain(null);
  });
}
