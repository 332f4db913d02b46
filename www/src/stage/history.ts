/** The charts of a run's history. */

import type { Description, Diagnostics, Pair } from "../solver/protocol.ts";
import type { Chart, Series } from "./chart.ts";
import type { Colour } from "./pen.ts";

type Reading = (row: Diagnostics) => number | null | undefined;

export function historyCharts({ model }: Description, history: Diagnostics[], endTime: number): Chart[] {
  const series = (name: string, colour: Colour, read: Reading): Series[] => {
    const points = history.flatMap((row): Pair[] => {
      const value = read(row);
      return typeof value === "number" ? [[row.time, value]] : [];
    });
    return points.length ? [{ name, points, stroke: { colour, width: 2 } }] : [];
  };
  const change = (key: "l1" | "l2" | "energy" | "entropy" | "enstrophy"): Reading => {
    const start = history[0]?.[key];
    return (row) => (start ? ((row[key] ?? NaN) - start) / Math.abs(start) : undefined);
  };
  const time = { xLabel: "t", reach: [0, endTime] };

  const invariants: Chart = {
    ...time,
    title: "Relative change since the start",
    series: [
      ...series("mass", "blue", (row) => row.mass_drift),
      ...series("L1", "orange", change("l1")),
      ...series("L2", "green", change("l2")),
      ...series("energy", "purple", change("energy")),
      ...series("entropy", "red", change("entropy")),
      ...series("enstrophy", "gold", change("enstrophy")),
    ],
  };
  const field: Chart = {
    ...time,
    title: model === "euler" ? "Velocity, L2 norm" : "Electric field, L2 norm",
    logY: true,
    series: [
      ...series("∂Φ/∂x", "blue", (row) => row.field_x_l2),
      ...series("∂Φ/∂y", "orange", (row) => row.field_y_l2),
    ],
  };
  const extremes: Chart = {
    ...time,
    title: "Extreme values",
    series: [
      ...series("largest", "blue", (row) => row.max),
      ...series("smallest", "orange", (row) => row.min),
    ],
  };
  return [model === "transport" ? extremes : field, invariants];
}
