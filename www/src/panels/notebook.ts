/** A student's predictions and results. They are kept for as long as the browser's tab, and so outlast a reload. */

export interface Notes {
  /** The index of the choice that was made. */
  prediction?: number;
  /** By the index of the experiment. */
  results: Record<number, string>;
}

const STORAGE_KEY = "eldg lessons";

function stored(): Record<string, Notes> {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "{}");
  } catch {
    return {};
  }
}

const notebook = stored();

export const notesOn = (lesson: string): Notes => notebook[lesson] ?? { results: {} };

export function note(lesson: string, changes: Partial<Notes>): void {
  notebook[lesson] = { ...notesOn(lesson), ...changes };
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(notebook));
  } catch {
    // A sandboxed frame has no storage. The notes then last until it is reloaded.
  }
}
