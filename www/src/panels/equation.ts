/** The equation, typeset from the solver's own reading of the formulas. */

import { find, make } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { typeset } from "./typeset.ts";

/**
 * A formula cannot be read at a glance if it has more symbols than this, or parts in the smallest type.
 * A symbol in a fraction counts twice.
 */
const MAX_SYMBOLS = 32;
const TINY = "mfrac mfrac, msup mfrac, msup msup > :last-child:not(mn, :has(> mn:only-child)), mtable mtable";

const isIntricate = (math: Element) =>
  math.querySelectorAll("mi, mn, mo").length + math.querySelectorAll("mfrac :is(mi, mn, mo)").length >
    MAX_SYMBOLS || math.querySelector(TINY) !== null;

/** A field's equation with `s` for its source, or a definition as `V(x, t) given`. Undefined if that is no simpler. */
function named(latex: string, math: Element, isEquation: boolean): string | undefined {
  const [, left = "", right = ""] = latex.match(/^(.*?) = (.*)$/) ?? [];
  if (isEquation) {
    const [, diffusion = "", source] =
      right.match(/^((?:∇ \\cdot )?(?:\\left\()?ν.*?(?= [-+] |$))?(.*)$/) ?? [];
    const field = left.split("_t + ")[0];
    return source && !/^(0|s| \+ s)$/.test(source)
      ? `${left} = ${diffusion && `${diffusion} + `}s_{${field}}`
      : undefined;
  }
  const letters = [...(math.firstElementChild?.querySelectorAll("mi") ?? [])]
    .slice(1)
    .map((one) => one.textContent);
  const variables = ["x", "y", "v", "t", "u"].filter((letter) => letters.includes(letter));
  return variables.length && !left.includes("|")
    ? `${left}\\left(${variables.join(",")}\\right)\\text{ given}`
    : undefined;
}

export function connectEquation(lab: Laboratory): void {
  const line = find("#equation");
  let shown = "";
  /** Each part's forms, the fullest first. */
  let parts: { element: HTMLElement; forms: HTMLElement[] }[] = [];

  function part(latex: string, isEquation: boolean) {
    const math = typeset(latex);
    const name = named(latex, math, isEquation);
    const full = make("span", {}, math);
    const short = name
      ? [make("span", { title: "Its formula is under Change the problem" }, typeset(name))]
      : [];

    // A definition that merely lacks room is left out. Its name is in the equation already.
    const forms = name && isIntricate(math) ? short : [full, ...(isEquation ? short : [])];
    for (const form of forms.slice(0, -1)) form.hidden = true;
    return { element: make("span", isEquation ? { class: "main" } : {}, ...forms), forms };
  }

  /** Shows the fullest form of each part that the line has room for. The formulas are also in the settings. */
  function fit(): void {
    for (const [at, { element, forms }] of parts.entries()) {
      element.hidden = false;
      const fits = forms.some((form) => {
        for (const other of element.children) other.toggleAttribute("hidden", other !== form);
        const [{ right, height }, room] = [element.getBoundingClientRect(), line.getBoundingClientRect()];
        return right <= room.right && height <= room.height;
      });
      element.hidden = !fits && at > 0;
    }
  }

  new ResizeObserver(fit).observe(line);
  lab.watch(["scenario"], ({ scenario }) => {
    const wanted = scenario?.equation ?? [];
    if (wanted.join() === shown) return;
    shown = wanted.join();
    // Each field's equation comes before the definitions. A fluid's momentum has one for all its directions.
    const { field_count = 1, variables = [], domain = [] } = scenario ?? {};
    const equations = field_count - (variables.length ? domain.length - 1 : 0);
    parts = wanted.map((latex, at) => part(latex, at < equations));
    line.replaceChildren(...parts.map(({ element }) => element));
    // Measuring now would lay the whole page out in the task that opens a scenario.
    requestAnimationFrame(fit);
  });
}
