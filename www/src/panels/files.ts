/** Saving to files, and opening them by picker or by drop. */

import { find, findAll, make } from "../dom.ts";
import { symbols } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Solver } from "../solver/client.ts";
import type { Description, Diagnostics } from "../solver/protocol.ts";
import type { Stage } from "../stage/stage.ts";
import { connectFilm } from "./film.ts";

const HISTORY_COLUMNS = [
  ...["time", "mass", "l1", "l2", "min", "max"],
  ...["energy", "entropy", "enstrophy", "field_x_l2", "field_y_l2"],
] as (keyof Diagnostics)[];
/** The largest state that the page can hold, 512² cells of degree 3, is a third of this. */
const LARGEST_FILE_MB = 64;

function historyCsv(history: Diagnostics[]): string {
  const columns = HISTORY_COLUMNS.filter((column) => typeof history[0]?.[column] === "number");
  const rows = [columns, ...history.map((row) => columns.map((column) => row[column]))];
  return rows.map((row) => `${row.join(",")}\n`).join("");
}

export function connectFiles(lab: Laboratory, stage: Stage): void {
  const dialog = find<HTMLDialogElement>("#share");
  const picker = find<HTMLInputElement>("#open-file");

  function download(ending: string, ...content: BlobPart[]): void {
    const href = URL.createObjectURL(new Blob(content, { type: "application/octet-stream" }));
    make("a", { href, download: `${lab.scenario?.preset?.name ?? "eldg"}${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const startFilm = connectFilm(lab, stage, (film) => download(".webm", film));

  const savers: Record<string, (solver: Solver, scenario: Description) => unknown> = {
    film: () => {
      dialog.close();
      startFilm();
    },
    picture: () => stage.canvas.toBlob((picture) => picture && download(".png", picture)),
    history: () => download("-history.csv", historyCsv(lab.history)),
    scenario: (_, { json }) => download(".json", json),
    state: async (solver) => download(".npz", (await solver.call("save")) as Uint8Array<ArrayBuffer>),
    field: async (solver, scenario) => {
      const { x, y, unknown } = symbols(scenario);
      const header = [...[x, y].slice(0, scenario.domain.length), unknown === "f" ? "f" : "u"];
      download("-field.csv", await solver.call("fieldCsv", header, Number(scenario.texts.degree) + 1));
    },
  };
  for (const button of findAll("[data-saves]")) {
    button.addEventListener("click", () =>
      lab.ask(async (solver) => {
        if (lab.scenario) await savers[button.dataset.saves ?? ""]?.(solver, lab.scenario);
      }),
    );
  }

  async function open(file: File | undefined): Promise<void> {
    if (!file) return;
    dialog.close();
    try {
      if (file.size > LARGEST_FILE_MB * 2 ** 20)
        throw new Error(`it is larger than the limit of ${LARGEST_FILE_MB} MB`);
      lab.load(new Uint8Array(await file.arrayBuffer()));
    } catch (cause) {
      lab.troubled.emit({
        kind: "input",
        message: `${file.name} cannot be read: ${(cause as Error).message}`,
      });
    }
  }
  picker.addEventListener("change", async () => {
    await open(picker.files?.[0]);
    picker.value = "";
  });
  addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void open(event.dataTransfer.files[0]);
  });
}
