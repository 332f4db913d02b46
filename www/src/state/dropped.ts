/** What a mesh, a table or an image does to the problem on screen, when no link or scenario waits for it. */

import { asProblem, type Description, type Edit } from "../solver/protocol.ts";
import { withEntry } from "./draft.ts";
import type { Editor } from "./editor.ts";
import { prefixOf, shownPlace } from "./fields.ts";
import { roleOf } from "./names.ts";
import type { Store } from "./store.ts";

/** The least that runs on any mesh. */
export const stillOn = (mesh: string) => JSON.stringify({ mesh, velocity: [0, 0], initial: "0" });

/** The same, with a spot of dye in the middle. */
export function withSpot({ domain }: Description): string {
  const [x = [0, 1], y = [0, 1]] = domain;
  const short = (value: number) => Number(value.toPrecision(3));
  const offset = (name: string, [low, high]: [number, number]) =>
    `(${name} - ${short((low + high) / 2)})^2`.replace("- -", "+ ");
  return `exp(-(${offset("x", x)} + ${offset("y", y)})/${short(Math.min(x[1] - x[0], y[1] - y[0]) / 4)}^2)`;
}

export const PHOTO_VIEW = { colours: "grey", marks: "false", range: "0,1" } as const;
const PHOTO = "photo";

/** The problem that stirs a photograph, where the one on screen cannot. */
export const stirring = (image: string) =>
  JSON.stringify({
    preset: "swirl",
    data: { [PHOTO]: image },
    initial: `${PHOTO}(x, y)`,
    parameters: { T: 5, r0: null },
  });

/** The edits that make a photograph the data of the field on show, if a flow in the plane carries that field. */
export function withPhoto(image: string, { state: { scenario, view } }: Store): Edit[] | undefined {
  const place = shownPlace(scenario, view);
  const isDye = scenario?.model === "transport" || place > 0;
  if (scenario?.domain.length !== 2 || !isDye) return undefined;
  return [
    [`data.${PHOTO}`, image],
    [`${prefixOf(scenario, place)}initial`, `${PHOTO}(x, y)`],
  ];
}

/** The file's own name if a formula could use it, as `U` for `u.npy` where u is the field. */
async function freeName(editor: Editor, file: string): Promise<string> {
  const { scenario } = editor;
  const stem = file.match(/^\p{L}[\p{L}\d_]{0,20}/u)?.[0] ?? "table";
  for (const name of [stem, stem.toUpperCase(), `${stem}_data`].filter((one) => !roleOf(one, scenario))) {
    const isTaken =
      `parameters.${name}` in scenario.texts || `\n${scenario.texts.data}`.includes(`\n${name} = `);
    // The reader knows which names a formula has already.
    const probe = () => editor.describe([[`parameters.${name}`, "0"]]).then(Boolean, () => false);
    if (!isTaken && (await probe())) return name;
  }
  return `table${scenario.files.length + 1}`;
}

/** Adds a line to the box of tables. If the table is refused, the line stays there to be mended. */
export async function addTable(editor: Editor, store: Store, file: string): Promise<void> {
  const name = await freeName(editor, file);
  const text =
    `${store.state.draft.get("data")?.text ?? editor.scenario.texts.data}\n${name} = ${file}`.trim();
  try {
    await editor.enter([["data", text]]);
    store.update({
      remark: { text: `Formulas can now use ${file} as the function \`${name}\`.`, entry: "data" },
    });
  } catch (thrown) {
    const problem = asProblem(thrown);
    if (problem.kind !== "input") throw thrown;
    store.update({ draft: withEntry(store.state.draft, "data", { text, problem }) });
  }
}
