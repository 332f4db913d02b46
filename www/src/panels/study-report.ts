/** A study's results, as a table and as a log–log chart. */

import { make } from "../dom.ts";
import { NONE, rounded, scientific } from "../format.ts";
import type { Pair, StudyReport, StudyRow } from "../solver/protocol.ts";
import type { Chart, Series } from "../stage/chart.ts";

const NORMS = [
  { norm: "l1", name: "L1", colour: "blue" },
  { norm: "l2", name: "L2", colour: "green" },
  { norm: "linf", name: "L∞", colour: "orange" },
] as const;

type Column = [heading: string, read: (row: StudyRow) => string];

function caption({ reference, reference_value, rows }: StudyReport): string {
  if (!rows.length) return "";
  const against = {
    exact: "the exact solution",
    traced: "the initial data carried along characteristics",
    "finer-mesh": `a run on ${reference_value} cells a direction`,
    "smaller-step": `a run at CFL ${rounded(reference_value)}`,
  }[reference];
  const paper = rows.find((row) => row.paper_cfl !== null);
  return `Errors are against ${against}.${paper ? ` The paper's are at CFL ${paper.paper_cfl}.` : ""}`;
}

export function studyTable(report: StudyReport): HTMLElement {
  const { rows, varied } = report;
  const columns: Column[] = [
    [varied === "cfl" ? "CFL" : "Cells", (row) => String(row[varied])],
    ["Steps", (row) => String(row.steps)],
    ...NORMS.flatMap(({ norm, name }): Column[] => [
      [`${name} error`, (row) => (row.unstable ? "unstable" : scientific(row.errors?.[norm]))],
      [`${name} order`, (row) => row.orders?.[norm]?.toFixed(2) ?? NONE],
      ...(rows.some((row) => row.paper[norm])
        ? [[`${name} paper`, (row) => scientific(row.paper[norm])] as Column]
        : []),
    ]),
  ];
  return make(
    "table",
    {},
    make("caption", {}, caption(report)),
    make("thead", {}, make("tr", {}, ...columns.map(([heading]) => make("th", { scope: "col" }, heading)))),
    make(
      "tbody",
      {},
      ...rows.map((row) => make("tr", {}, ...columns.map(([, read]) => make("td", {}, read(row))))),
    ),
  );
}

export function studyChart({ rows, varied }: StudyReport): Chart {
  const points = (read: (row: StudyRow) => number | null | undefined) =>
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
  const unstable = rows.flatMap((row) => (row.unstable ? [row[varied] ?? NaN] : []));
  const marks: Chart["marks"] = [
    {
      name: `safe limit, ${rounded(limit)}`,
      at: limit ? [limit] : [],
      stroke: { colour: "purple", width: 2, dash: [7, 4] },
    },
    { name: "unstable", at: unstable, stroke: { colour: "red", alpha: 0.4, width: 5 } },
  ];
  return {
    title: varied === "cfl" ? "Error against CFL" : "Error against the mesh",
    xLabel: varied === "cfl" ? "CFL" : "cells a direction",
    reach: rows.map((row) => row[varied] ?? NaN),
    logX: true,
    logY: true,
    series: series.filter((line) => line.points.length),
    marks: marks.filter((mark) => mark.at.length),
  };
}
