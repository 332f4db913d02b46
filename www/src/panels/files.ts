/** Saving to files, and opening them by picker or by drop. */

import { presetOf } from "../content/presets.ts";
import { find, findAll, make } from "../dom.ts";
import { symbols } from "../format.ts";
import type { Description, Diagnostics, Edit, Pair, Series } from "../solver/protocol.ts";
import { LABELS } from "../state/editor.ts";
import type { GivenFile } from "../state/files.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { writeSavedPage } from "../state/saved-page.ts";
import type { State } from "../state/state.ts";
import { connectFilm } from "./film.ts";
import { explainDownload } from "./frame.ts";
import { drawSlide } from "./slide.ts";

const HISTORY_COLUMNS = [
  ...["time", "mass", "l1", "l2", "min", "max"],
  ...["energy", "entropy", "enstrophy", "field_x_l2", "field_y_l2"],
] as (keyof Diagnostics)[];
/** The largest state that the page can hold, 512² cells of degree 3, is a third of this. */
const LARGEST_FILE_MB = 64;
const LONGEST_NAME = 60;

/** With several fields, each column after the time begins with its field's name, as `T.mass`. */
function historyCsv({ fields }: Description, histories: State["histories"]): string {
  const columns = histories.flatMap((history, field) =>
    HISTORY_COLUMNS.filter((key) => typeof history[0]?.[key] === "number" && !(field && key === "time")).map(
      (key) => [
        fields.length > 1 && key !== "time" ? `${fields[field]?.name}.${key}` : key,
        ...history.map((row) => row[key]),
      ],
    ),
  );
  const rows = (columns[0] ?? []).map((_, row) => columns.map((column) => column[row]));
  return rows.map((row) => `${row.join(",")}\n`).join("");
}

/** Every name starts with a letter, so no spreadsheet takes it for a formula. */
function measurementsCsv({ samples }: Series): string {
  const names = Object.keys(samples.at(-1)?.values ?? {});
  const quoted = (name: string) => (/[",]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  const rows = samples.map(({ time, values }) => [time, ...names.map((name) => values[name])]);
  return [["time", ...names.map(quoted)], ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/** The title's letters and digits, or the name of the preset whose problem this still is. */
function fileName(scenario: Description): string {
  const words = scenario.title?.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  return words?.join("-").slice(0, LONGEST_NAME) ?? presetOf(scenario)?.name ?? "eldg";
}

export function connectFiles(lab: Laboratory): void {
  const dialog = find<HTMLDialogElement>("#share");
  const picker = find<HTMLInputElement>("#open-file");

  function download(ending: string, content: BlobPart | undefined): void {
    const { scenario } = lab.state;
    if (content === undefined || !scenario) return;
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    make("a", { href, download: fileName(scenario) + ending }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    explainDownload(lab);
  }

  const startFilm = connectFilm(lab, download);
  const size = () => find<HTMLSelectElement>("#picture-size").value.split("x").map(Number) as Pair;
  const isLight = () => find<HTMLInputElement>("#picture-light").checked;

  /** The derived fields are saved while one of them is on show, and always for a gas or water. */
  const showsDerived = ({ derived, variables }: Description) =>
    variables.length > 0 || derived.includes(lab.state.view.field);
  const savers: Record<string, (scenario: Description) => unknown> = {
    film: () => {
      dialog.close();
      return startFilm(size(), isLight());
    },
    picture: async () => {
      const canvas = make("canvas");
      [canvas.width, canvas.height] = size();
      if (await drawSlide(lab, canvas, isLight()))
        canvas.toBlob((picture) => download(".png", picture ?? undefined));
    },
    history: (scenario) => download("-history.csv", historyCsv(scenario, lab.state.histories)),
    measurements: () => download("-measurements.csv", measurementsCsv(lab.state.series)),
    scenario: ({ json }) => download(".json", json),
    state: async (scenario) => {
      const labels = LABELS.map((key): Edit => [key, scenario.texts[key] ?? ""]);
      const state = await lab.read((viewer, moment) =>
        viewer.call("save", moment.runs[0].state, labels, writeSavedPage(scenario, moment, lab.state.view)),
      );
      download(".npz", state as Uint8Array<ArrayBuffer> | undefined);
    },
    vtu: async (scenario) => {
      const file = await lab.read((viewer, moment) => viewer.call("vtu", moment, showsDerived(scenario)));
      download(".vtu", file as Uint8Array<ArrayBuffer> | undefined);
    },
    field: async (scenario) => {
      const { x, y } = symbols(scenario);
      const names = scenario.model === "vlasov-poisson" ? ["f"] : scenario.fields.map(({ name }) => name);
      const header = [
        ...[x, y].slice(0, scenario.domain.length),
        ...names,
        ...(showsDerived(scenario) ? scenario.derived : []),
      ];
      const points = (scenario.degree ?? 0) + 1;
      download(
        "-field.csv",
        await lab.read((viewer, moment) =>
          viewer.call("fieldCsv", moment, header, points, showsDerived(scenario)),
        ),
      );
    },
  };
  for (const button of findAll("[data-saves]")) {
    button.addEventListener("click", async () => {
      await lab.settled();
      if (lab.state.scenario) await savers[button.dataset.saves ?? ""]?.(lab.state.scenario);
    });
  }

  async function read(file: File): Promise<GivenFile> {
    try {
      if (file.size > LARGEST_FILE_MB * 2 ** 20)
        throw new Error(`it is larger than the limit of ${LARGEST_FILE_MB} MB`);
      return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
    } catch (cause) {
      throw `${file.name} cannot be read: ${(cause as Error).message}`;
    }
  }

  async function openAll(files: File[]): Promise<void> {
    if (!files.length) return;
    dialog.close();
    await Promise.all(files.map(read)).then(
      (all) => lab.dispatch({ type: "open-files", files: all }),
      (message) => lab.dispatch({ type: "notify", problem: { kind: "input", message } }),
    );
  }

  picker.addEventListener("change", async () => {
    await openAll([...(picker.files ?? [])]);
    picker.value = "";
  });
  addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void openAll([...event.dataTransfer.files]);
  });
}
