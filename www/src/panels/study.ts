/** A study's controls, and its results as a table. */

import { find, make, onClick, setText } from "../dom.ts";
import { rounded, scientific, twoDecimals } from "../format.ts";
import type { Report, Row } from "../solver/protocol.ts";
import { NORMS } from "../stage/study-chart.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { usualValues } from "../state/study-values.ts";

type Column = [heading: string, read: (row: Row) => string];

const isDoomed = ({ past_limit, unstable }: Row) => past_limit && !unstable;

function caption({ reference, reference_value, rows }: Report): string {
  if (!rows.length) return "";
  const against = {
    exact: "the exact solution",
    traced: "the initial data carried along characteristics",
    "finer-mesh": `a run on ${reference_value} cells along each direction`,
    "smaller-step": `a run at CFL ${rounded(reference_value)}`,
  }[reference];
  const paper = rows.find((row) => row.paper_cfl !== null);
  return [
    `Errors are measured against ${against}.`,
    paper && `The published errors are at CFL ${paper.paper_cfl}.`,
    rows.some(isDoomed) && "A run that is past the limit is unstable, but ended before it blew up.",
  ]
    .filter(Boolean)
    .join(" ");
}

function table(report: Report): HTMLElement {
  const { rows, varied } = report;
  const columns: Column[] = [
    [varied === "cfl" ? "CFL" : "Cells", (row) => `${row[varied]}${isDoomed(row) ? ", past the limit" : ""}`],
    ["Steps", (row) => String(row.steps)],
    ...NORMS.flatMap(({ norm, name }): Column[] => [
      [`${name} error`, (row) => (row.unstable ? "unstable" : scientific(row.errors?.[norm]))],
      [`${name} order`, (row) => twoDecimals(row.orders?.[norm])],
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
      ...rows.map((row) =>
        make(
          "tr",
          isDoomed(row) || row.unstable ? { class: "unstable" } : {},
          ...columns.map(([, read]) => make("td", {}, read(row))),
        ),
      ),
    ),
  );
}

export function connectStudy(lab: Laboratory): void {
  onClick("#run-study", () => lab.dispatch({ type: "job", name: "study", wanted: !lab.state.study.running }));

  lab.watch(["study"], ({ study: { report, progress, running } }, previous) => {
    setText(find("#run-study"), running ? "Cancel" : "Run the study");
    find<HTMLProgressElement>("#study-progress").value = progress;
    if (report !== previous.study.report) find("#study-results").replaceChildren(report ? table(report) : "");
  });
  lab.watch(["scenario", "view"], ({ scenario, view }) => {
    if (scenario && view.study !== "waves")
      find<HTMLInputElement>("[data-view=values]").placeholder = usualValues(view.study, scenario);
    setText(
      find("#study-label"),
      view.study === "cfl" ? "At these CFL numbers" : "With these numbers of cells along each direction",
    );
  });
}
