/** The study of waves: its CFL number, and the problem that runs one of its waves. */

import type { Description } from "../solver/protocol.ts";
import type { Action } from "./actions.ts";
import { readTime, type View } from "./view.ts";

const CELLS = 40;

export const studiesWaves = ({ mode, study }: View) => mode === "study" && study === "waves";

/** Unless the view gives one, it is the scenario's own, or one that most schemes are stable at. */
export function waveCfl({ texts }: Description, view: View): number {
  return readTime(view.wave_cfl) ?? (Number(texts.cfl) || (texts.scheme === "rkdg" ? 0.1 : 0.5));
}

/** Opens the wave nearest to this many radians a cell that fits a periodic line. */
export function runWave(scenario: Description, view: View, number: number): Action {
  const { scheme = "", degree, follow } = scenario.texts;
  const count = Math.min(CELLS / 2, Math.max(1, Math.round((number * CELLS) / (2 * Math.PI))));
  const wave = `sin(${2 * count}*pi*(x - t))`;
  const keys = {
    title: `A wave ${Number((CELLS / count).toPrecision(3))} cells long`,
    ...{
      domain: [[0, 1]],
      velocity: ["1"],
      initial: wave.replace("(x - t)", "x"),
      exact: wave,
      cells: CELLS,
    },
    ...{ scheme: scheme.replace("-split", ""), degree, follow, cfl: waveCfl(scenario, view) },
  };
  return {
    type: "load",
    source: JSON.stringify(keys),
    view: { mode: "explore", show: "solution", plots: "false", lesson: view.lesson },
  };
}
