/** Everything that the page shows. Nothing changes an old one: the store replaces it. */

import type {
  Description,
  Diagnostics,
  Errors,
  Estimate,
  Frame,
  Preset,
  Problem,
  Report,
  Series,
} from "../solver/protocol.ts";
import type { Draft, Entry } from "./draft.ts";
import type { Files } from "./files.ts";
import { DEFAULT_VIEW, type View } from "./view.ts";

/** The canvas: its size and its font's in CSS pixels, and the device pixels to each. */
export interface Screen {
  width: number;
  height: number;
  em: number;
  ratio: number;
}

export interface Notice {
  problem: Problem;
}

/** What the last change did besides what was asked. */
export interface Remark {
  text: string;
  /** The box that the change was made in. */
  entry: string | undefined;
}

export interface Traced {
  time: number;
  /** One for each side. */
  errors: (Errors | null)[];
}

export interface State {
  readonly scenario: Description | undefined;
  /** The contents of the scenario's files. Its link holds only their names, which other files may share. */
  readonly files: Files;
  /** The racers after the first. */
  readonly rivals: readonly Description[];
  readonly view: View;
  readonly screen: Screen;
  readonly presets: readonly Preset[];
  readonly threads: number | undefined;

  /** Counts the problems that were chosen, as against edited. */
  readonly chosen: number;
  /** Counts the runs that have been opened. */
  readonly run: number;
  readonly frame: Frame | undefined;
  /** The figures of each recorded step: for each field, and for the one on show. */
  readonly histories: readonly (readonly Diagnostics[])[];
  readonly history: readonly Diagnostics[];
  /** What the plot of measurements and the x–t diagram show. */
  readonly series: Series;
  /** The figures at t = 0, where the history of a reopened state begins later. */
  readonly start: Diagnostics | undefined;
  /** The largest size that the solution has had or is bound to have, before any stroke. It scales the brush. */
  readonly magnitude: number;
  /** The times that the timeline starts at, has been computed up to, and ends at. */
  readonly span: { start: number; reached: number; end: number };
  /** The wish to play. It outlasts the end of a run, so that the next one starts by itself. */
  readonly playing: boolean;
  /** Nothing follows the frame on screen. */
  readonly over: boolean;
  /** Actions are waiting for the solver. */
  readonly changing: boolean;
  /** The frame or the history on screen is not yet what was asked for. */
  readonly drawing: boolean;

  readonly draft: Draft;
  readonly remark: Remark | undefined;
  /** A problem that is no box's fault. */
  readonly notice: Notice | undefined;
  readonly undoable: number;
  readonly redoable: number;

  /** The errors that were found by tracing characteristics, by the moment's index. */
  readonly traced: ReadonlyMap<number, Traced>;
  readonly tracing: boolean;
  /** The error at the end of the run, or of a race's first racer. */
  readonly estimate: {
    result: (Partial<Estimate> & Pick<Estimate, "line">) | undefined;
    /** The time that it is of. */
    time: number | undefined;
    progress: number;
    running: boolean;
  };
  readonly study: {
    report: Report | undefined;
    progress: number;
    running: boolean;
    isFinished: boolean;
    /** Its list of values, if that was refused. */
    refusal: Entry | undefined;
  };
}

export const FIRST_STATE: State = {
  scenario: undefined,
  files: new Map(),
  rivals: [],
  view: DEFAULT_VIEW,
  screen: { width: 1, height: 1, em: 13, ratio: 1 },
  presets: [],
  threads: undefined,
  chosen: 0,
  run: 0,
  frame: undefined,
  histories: [],
  history: [],
  series: { samples: [] },
  start: undefined,
  magnitude: 0,
  span: { start: 0, reached: 0, end: 0 },
  playing: false,
  over: false,
  changing: true,
  drawing: false,
  draft: new Map(),
  remark: undefined,
  notice: undefined,
  undoable: 0,
  redoable: 0,
  traced: new Map(),
  tracing: false,
  estimate: { result: undefined, time: undefined, progress: 0, running: true },
  study: { report: undefined, progress: 0, running: false, isFinished: false, refusal: undefined },
};

export const isRunning = ({ playing, over }: State) => playing && !over;

/** Whether the run is given more time whenever it reaches its end. */
export const keepsRunning = ({ view, scenario }: State) =>
  view.keep_running === "true" && view.mode !== "race" && scenario?.texts.reverse !== "true";

/** The entries that stand refused, by the name of their box. */
export function refusalsOf({ draft, study }: State): Draft {
  const entries = study.refusal ? [...draft, ["view.values", study.refusal] as const] : [...draft];
  return new Map(entries.filter(([, { problem }]) => problem));
}

/** A side's error in the frame on screen, from a formula or from tracing. */
export function errorsOf({ frame, traced }: State, side: number): Errors | undefined {
  const shown = frame?.sides[side];
  if (!frame || !shown) return undefined;
  const found = shown.truth === "traced" ? traced.get(frame.moment.index)?.errors[side] : undefined;
  return shown.diagnostics.errors ?? found ?? undefined;
}
