/** What a lesson is made of, and the results that several of them read. */

import { rounded, scientific } from "../../format.ts";
import { errorsOf, type State } from "../../state/state.ts";

export interface Experiment {
  label: string;
  link: string;
  /** What it has shown, once it has. */
  result(state: State): string | undefined;
}

export interface Lesson {
  title: string;
  goal: string;
  /** The words that the question uses. */
  terms: string;
  /** The link that is on screen, paused, while the prediction is made. */
  opening: string;
  question: string;
  choices: string[];
  /** The index of the right choice. */
  answer: number;
  /** What to do and to watch in the experiments. */
  instructions: string;
  experiments: Experiment[];
  explanation: string[];
}

/** A result that is read when the run is over. */
export function atEnd(read: (state: State) => string): Experiment["result"] {
  return (state) => {
    const { frame, over, drawing } = state;
    if (!frame || !over || drawing) return undefined;
    return frame.moment.runs[0].failure ? `blew up at t = ${rounded(frame.moment.time, 2)}` : read(state);
  };
}

export const error = (state: State) => `error ${scientific(errorsOf(state, 0)?.linf)}`;
export const finalError = atEnd(error);

/** A quantity at the end, as a percentage of its first value. */
export function kept({ history }: State, key: "energy" | "enstrophy" | "field_x_l2" | "l2"): string {
  return `${rounded((100 * Number(history.at(-1)?.[key])) / Number(history[0]?.[key]), 4)}%`;
}
