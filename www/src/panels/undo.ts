/** Undo and redo, by button and by key. */

import { find, onClick } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";

export function connectUndo(lab: Laboratory): void {
  onClick("#undo", () => lab.dispatch({ type: "undo" }));
  onClick("#redo", () => lab.dispatch({ type: "redo" }));
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    // In a box, the keys undo the typing.
    const isTyping = event.target instanceof Element && event.target.matches("textarea, input:not([type])");
    if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    lab.dispatch({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  });

  // Not `disabled`, which would drop the keyboard's focus at the last press.
  lab.watch(["undoable", "redoable"], ({ undoable, redoable }) => {
    find("#undo").setAttribute("aria-disabled", String(!undoable));
    find("#redo").setAttribute("aria-disabled", String(!redoable));
  });
}
