/** A race's table, with a row for each racer. */

import { find, make, setText } from "../dom.ts";
import { MEASURABLE_SECONDS, NONE, rounded, schemeTitle, scientific } from "../format.ts";
import { unknownsOf } from "../solver/protocol.ts";
import { RACER_COLOURS } from "../stage/race-plot.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { errorsOf } from "../state/state.ts";
import { term } from "./terms.ts";

const COLUMNS = {
  l1: "L1 error",
  linf: "L∞ error",
  steps: "Steps",
  unknowns: "Unknowns",
  seconds: "Seconds",
  time: "Time",
};
/** What the names of each racer's outputs begin with. */
const PREFIXES = ["left", "right", "third", "fourth"];

export function connectScores(lab: Laboratory): void {
  const keys = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const rows = PREFIXES.map((prefix, side) => {
    const name = make("th", { scope: "row", style: `--racer: var(--${RACER_COLOURS[side]})` });
    const outputs = keys.map((key) => make("output", { name: `${prefix}_${key}`, "aria-live": "off" }, NONE));
    return { name, outputs, row: make("tr", {}, name, ...outputs.map((output) => make("td", {}, output))) };
  });
  const headings = keys.map((key) => make("th", { scope: "col" }, term(key, COLUMNS[key])));
  find("#scores thead tr").append(...headings);
  find("#scores tbody").append(...rows.map(({ row }) => row));

  lab.watch(["frame", "traced", "rivals"], (state) => {
    const { scenario, rivals, frame } = state;
    if (!scenario || !rivals.length) return;
    if (frame) {
      const hasErrors = frame.sides[0].truth !== "unknown";
      const isTimed = frame.moment.runs.some(({ seconds }) => seconds >= MEASURABLE_SECONDS);
      const applies: Record<string, boolean> = { l1: hasErrors, linf: hasErrors, seconds: isTimed };
      for (const [column, key] of keys.entries()) {
        const cells = [headings[column], ...rows.map(({ outputs }) => outputs[column]?.parentElement)];
        for (const cell of cells) cell?.toggleAttribute("hidden", applies[key] === false);
      }
    }
    for (const [side, { row, name, outputs }] of rows.entries()) {
      const racer = [scenario, ...rivals][side];
      row.hidden = !racer;
      if (!racer) continue;
      const [figures, run] = [frame?.sides[side]?.diagnostics, frame?.moment.runs[side]];
      const errors = errorsOf(state, side);
      const texts = {
        l1: run?.failure ? "unstable" : scientific(errors?.l1),
        linf: run?.failure ? "unstable" : scientific(errors?.linf),
        steps: String(figures?.steps ?? NONE),
        unknowns: String(unknownsOf(racer)),
        seconds:
          Number(run?.seconds) < MEASURABLE_SECONDS ? `< ${MEASURABLE_SECONDS}` : rounded(run?.seconds, 2),
        time: rounded(figures?.time, 6),
      };
      setText(name, schemeTitle(racer));
      for (const [column, key] of keys.entries()) setText(outputs[column] as Element, texts[key]);
    }
  });
}
