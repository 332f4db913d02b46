/** Von Neumann's analysis as two charts: what a step does to each wave's height, and to its speed. */

import { rounded } from "../format.ts";
import { type Amplification, grows, type Pair, type Wave } from "../solver/protocol.ts";
import type { Chart, Series } from "./chart.ts";

const TRUE: Series = {
  name: "true",
  points: [
    [0, 1],
    [Math.PI, 1],
  ],
  stroke: { colour: "orange", width: 1.5, dash: [5, 4] },
};
/** A smaller growth is rounding, and a wave with less height left has no speed to speak of. */
const NEGLIGIBLE = 1e-9;

/** In place of the analysis, there may be the reason why there is none. */
export function waveCharts(analysis: Amplification | string | undefined): [Chart, Chart] {
  const { waves = [], cfl = undefined } = typeof analysis === "object" ? analysis : {};
  const points = (read: (wave: Wave) => number) =>
    // Rounding errors would otherwise fill the chart of a scheme that is exact.
    waves.map((wave): Pair => [wave.number, Number(read(wave).toFixed(9))]);
  const common = { xLabel: "wave number, in radians a cell", reach: [0, Math.PI], runsWaves: true };
  const line = (read: (wave: Wave) => number): Series[] =>
    waves.length
      ? [{ name: "computed", points: points(read), stroke: { colour: "blue", width: 2.5 } }, TRUE]
      : [];
  const heights = line(({ factor }) => factor);
  if (waves.some(({ largest, factor }) => largest > Math.max(1, factor) + NEGLIGIBLE))
    heights.push({
      name: "spurious mode",
      points: points(({ largest }) => largest),
      stroke: { colour: "red", width: 2 },
    });
  const verdict = cfl
    ? ` at CFL ${rounded(cfl, 6)}: ${grows({ cfl, waves, limit: null }) ? "unstable" : "stable"}`
    : "";
  const empty = waves.length ? "" : "No analysis";
  return [
    { ...common, empty, title: `Amplification factor${verdict}`, series: heights },
    {
      ...common,
      empty,
      title: "Computed speed / true speed",
      series: line(({ factor, speed }) => (factor > NEGLIGIBLE ? speed : NaN)),
    },
  ];
}
