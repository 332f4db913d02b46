/** A study's results as a log–log chart. */

import { roundedDown } from "../format.ts";
import type { Pair, Report, Row, StudyKind } from "../solver/protocol.ts";
import type { Chart, Series } from "./chart.ts";

export const NORMS = [
  { norm: "l1", name: "L1", colour: "blue" },
  { norm: "l2", name: "L2", colour: "green" },
  { norm: "linf", name: "L∞", colour: "orange" },
] as const;

export function studyChart(kind: StudyKind, report: Report | undefined): Chart {
  const [rows, varied] = [report?.rows ?? [], kind === "cfl" ? ("cfl" as const) : ("cells" as const)];
  const points = (read: (row: Row) => number | null | undefined) =>
    rows.map((row): Pair => [row[varied] ?? NaN, read(row) ?? NaN]).filter(([, error]) => error > 0);
  const series = NORMS.flatMap(({ norm, name, colour }): Series[] => [
    { name, points: points((row) => row.errors?.[norm]), stroke: { colour, width: 2, marker: "dot" } },
    {
      name: `${name}, paper`,
      points: points((row) => row.paper[norm]),
      stroke: { colour, marker: "ring" },
    },
  ]);
  const limit = varied === "cfl" ? rows[0]?.stable_cfl : null;
  const unstable = rows.flatMap((row) => (row.unstable || row.past_limit ? [row[varied] ?? NaN] : []));
  const marks: Chart["marks"] = [
    {
      name: `safe limit, ${roundedDown(limit)}`,
      at: limit ? [limit] : [],
      stroke: { colour: "purple", width: 2, dash: [7, 4] },
    },
    { name: "unstable", at: unstable, stroke: { colour: "red", alpha: 0.4, width: 5 } },
  ];
  return {
    title: varied === "cfl" ? "Error against CFL" : "Error against the mesh",
    xLabel: varied === "cfl" ? "CFL" : "cells along each direction",
    reach: rows.map((row) => row[varied] ?? NaN),
    logX: true,
    logY: true,
    series: series.filter((line) => line.points.length),
    marks: marks.filter((mark) => mark.at.length),
  };
}
