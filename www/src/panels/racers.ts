/** The controls that say who is in a race. `lists.ts` fills their lists, and `settings.ts` ties them to their values. */

import { button, find, make, onClick } from "../dom.ts";
import { MAX_RACERS } from "../solver/protocol.ts";
import { RACER_COLOURS } from "../stage/race-plot.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { rivalsOf } from "../state/racers.ts";
import { RIVALS } from "../state/view.ts";

const SAME = "As racer 1";

export function connectRacers(lab: Laboratory): void {
  const adder = find<HTMLSelectElement>("#add-rival");
  const rows = RIVALS.map((rival, place) => {
    const name = `Racer ${place + 2}`;
    const field = (label: string, control: HTMLElement) => make("label", { class: "field" }, label, control);
    const list = (key: string) =>
      make("select", { "data-view": `${rival}.${key}`, "data-choices": key, "data-blank": SAME });
    const box = (key: string) => make("input", { "data-view": `${rival}.${key}`, placeholder: "same" });
    const leave = () => {
      lab.dispatch({ type: "remove-rival", place });
      find('[data-view="rival.scheme"]').focus({ preventScroll: true });
    };
    const remover = button({ class: "quiet", "aria-label": `Remove ${name.toLowerCase()}` }, leave, "×");
    const ofPolynomials = [field("Degree", list("degree")), field("Limiter", list("limiter"))];
    const settings = make(
      "details",
      {},
      make("summary", {}, "Its own settings"),
      make(
        "div",
        { class: "pairs" },
        field("Cells", box("cells")),
        field("CFL", box("cfl")),
        ...ofPolynomials,
      ),
    );
    const style = `--racer: var(--${RACER_COLOURS[place + 1]})`;
    const attributes = { class: "racer", style, role: "group", "aria-label": name };
    return {
      remover,
      ofPolynomials,
      row: make("div", attributes, field(name, list("scheme")), remover, settings),
    };
  });
  find("#rivals").append(...rows.map(({ row }) => row));

  adder.addEventListener("change", () => {
    if (adder.value) lab.dispatch({ type: "add-rival", scheme: adder.value });
    adder.value = "";
  });
  onClick("#classic-race", () => lab.dispatch({ type: "race-rkdg" }));

  lab.watch(["view", "rivals"], ({ view, rivals }) => {
    const count = rivalsOf(view).length;
    for (const [place, { row, remover, ofPolynomials }] of rows.entries()) {
      // A setting that was made for another scheme stays in view, so that it can be taken back.
      for (const [at, key] of (["degree", "limiter"] as const).entries())
        ofPolynomials[at]?.toggleAttribute(
          "hidden",
          rivals[place]?.degree === null && !rivalsOf(view)[place]?.[key],
        );
      row.hidden = place >= count;
      remover.hidden = count === 1;
    }
    const isFull = count + 1 === MAX_RACERS;
    if (isFull && document.activeElement === adder) rows.at(-1)?.row.querySelector("select")?.focus();
    adder.hidden = isFull;
  });
}
