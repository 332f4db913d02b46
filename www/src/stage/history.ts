/** The charts of a run's history. */

import { fieldSymbol } from "../format.ts";
import { type Description, type Diagnostics, isForced, type Pair } from "../solver/protocol.ts";
import type { State } from "../state/state.ts";
import { readSpan } from "../state/view.ts";
import type { Chart, Series } from "./chart.ts";
import type { Extra } from "./layout.ts";
import { measurementsChart } from "./measurements.ts";
import type { Colour } from "./pen.ts";

type Row = Pick<Diagnostics, "time">;

function series<Of extends Row>(
  rows: readonly Of[],
  name: string,
  colour: Colour,
  read: (row: Of) => number | null | undefined,
): Series[] {
  const points = rows.flatMap((row): Pair[] => {
    const value = read(row);
    return typeof value === "number" ? [[row.time, value]] : [];
  });
  return points.length ? [{ name, points, stroke: { colour, width: 2 } }] : [];
}

type Content = Omit<Chart, "xLabel">;

function invariants({ history, start: first = history[0] }: State): Content {
  const change = (key: "l1" | "l2" | "energy" | "entropy" | "enstrophy") => {
    const start = first?.[key];
    return (row: Diagnostics) => (start ? ((row[key] ?? NaN) - start) / Math.abs(start) : undefined);
  };
  return {
    title: "Relative change since the start",
    series: [
      ...series(history, "mass", "blue", (row) => row.mass_drift),
      ...series(history, "L1", "orange", change("l1")),
      ...series(history, "L2", "green", change("l2")),
      ...series(history, "energy", "purple", change("energy")),
      ...series(history, "entropy", "red", change("entropy")),
      ...series(history, "enstrophy", "gold", change("enstrophy")),
    ],
  };
}

/** Where mass is added, changes relative to the start say little, and the start may be zero. */
function totals({ history }: State): Content {
  return {
    title: "Mass and norms",
    series: [
      ...series(history, "mass", "blue", (row) => row.mass),
      ...series(history, "L1", "orange", (row) => row.l1),
      ...series(history, "L2", "green", (row) => row.l2),
    ],
  };
}

/** What shows an instability or a damping: the field, named as in the equation, or else the extremes. */
function watched({ model }: Description, history: State["history"]): Content {
  const alongX = (name: string) => series(history, name, "blue", (row) => row.field_x_l2);
  if (model === "vlasov-poisson")
    return { title: "Electric field E, L2 norm", logY: true, series: alongX("E") };
  if ((model === "euler" || model === "guiding-center") && typeof history[0]?.field_x_l2 === "number") {
    const alongY = series(history, "x part, −∂Φ/∂y", "orange", (row) => row.field_y_l2);
    return { title: "Velocity V, L2 norm", logY: true, series: [...alongX("y part, ∂Φ/∂x"), ...alongY] };
  }
  return {
    title: "Extreme values",
    series: [
      ...series(history, "largest", "blue", (row) => row.max),
      ...series(history, "smallest", "orange", (row) => row.min),
    ],
  };
}

function errors({ history, traced, tracing }: State): Content {
  const found = [...traced.values()].map(({ time, errors }) => ({ time, errors: errors[0] }));
  const rows = [...history, ...found].filter((row) => row.errors).sort((one, other) => one.time - other.time);
  const lines = [
    ...series(rows, "L∞", "orange", (row) => row.errors?.linf),
    ...series(rows, "L2", "green", (row) => row.errors?.l2),
    ...series(rows, "L1", "blue", (row) => row.errors?.l1),
  ];
  const isSparse = rows.length < Math.max(history.length, 2);
  return {
    title: found.length ? "Error against time, at traced moments" : "Error against time",
    logY: true,
    series: lines.map((line) => (isSparse ? { ...line, stroke: { ...line.stroke, marker: "dot" } } : line)),
    empty: tracing ? "Tracing…" : "The true solution is not known.",
  };
}

export function historyChart(
  kind: Exclude<Extra, "error-curve" | "diagram">,
  scenario: Description,
  state: State,
): Chart {
  const { history, span, frame, view } = state;
  const time = { xLabel: "t", reach: [0, span.end] };
  // The line would only follow the end of the curves, unless the timeline has been wound back.
  const now = frame && frame.moment.time < span.reached && !state.playing ? { now: frame.moment.time } : {};
  const content = {
    invariants: () => (isForced(scenario) ? totals : invariants)(state),
    measurements: () => measurementsChart(scenario, state),
    "error-history": () => errors(state),
    watched: () => ({ ...watched(scenario, history), fit: { span: readSpan(view.fit) } }),
  }[kind]();
  const field =
    scenario.fields.length > 1 &&
    kind !== "measurements" &&
    !content.title.startsWith("Velocity") &&
    fieldSymbol(scenario, frame?.field ?? 0);
  return { ...time, ...now, ...content, title: field ? `${field}: ${content.title}` : content.title };
}
