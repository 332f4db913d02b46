/** Adding and removing sliders. */

import { asProblem, type Description, type Edit } from "../solver/protocol.ts";
import { NEW_SLIDER_BOX } from "./draft.ts";
import type { Editor } from "./editor.ts";
import { stillUsed } from "./field-list.ts";
import { roleOf } from "./names.ts";

/** A plain number of this name gets a slider, and keeps its value. */
export async function addSlider(editor: Editor, name: string): Promise<void> {
  const { parameters } = editor.scenario;
  const known = parameters.find((parameter) => parameter.name === name);
  const role = !known && roleOf(name, editor.scenario);
  if (role) throw { kind: "input", message: `${name} is ${role}. Choose another name, as \`k\`.` };
  if (known?.range) throw { kind: "input", message: `There is already a slider called ${name}.` };
  const reach = 2 * (known?.value || 1);
  const parts = { ...(!known && { "": 1 }), ".min": Math.min(0, reach), ".max": Math.max(0, reach) };
  const edits = Object.entries(parts).map(([part, to]): Edit => [`parameters.${name}${part}`, String(to)]);
  const isNew = (read: Description) => read.parameters.length > parameters.length;
  // The reader takes `V0` for `v0`. `enter` reports any other fault of the name.
  if (!known && !(await editor.describe(edits).then(isNew, () => true)))
    throw { kind: "input", message: `${name} is too like a name that is in use. Choose another.` };
  await editor.enter(edits).catch((thrown) => {
    const problem = asProblem(thrown);
    if (!problem.key?.startsWith("parameters.")) throw thrown;
    throw {
      ...problem,
      key: NEW_SLIDER_BOX,
      message: problem.message.replace(/^[^:]*:/, `${NEW_SLIDER_BOX}: \`${name}\``),
    };
  });
  editor.forget((box) => box === NEW_SLIDER_BOX || edits.some(([key]) => key === box));
}

/** A slider that a formula uses becomes a plain number first. */
export async function removeSlider(editor: Editor, name: string): Promise<void> {
  const key = `parameters.${name}`;
  await editor.change([[key, ""]], undefined, key).catch((thrown) => {
    const { kind } = asProblem(thrown);
    if (kind === "crash" || !editor.scenario.parameters.find((one) => one.name === name)?.range)
      throw stillUsed(name, thrown, editor.scenario);
    return editor.change(["min", "max"].map((end) => [`${key}.${end}`, ""]));
  });
}
