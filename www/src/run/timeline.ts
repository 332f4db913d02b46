/**
 * The past of a run: a row of figures for each recorded step, and as many of its moments as memory allows.
 * The solver repeats itself bit for bit, so a moment that was let go is found again by stepping from an earlier one.
 */

import type { Diagnostics, Goal, Moment, Pair, Place, Sample } from "../solver/protocol.ts";

const MEGABYTE = 2 ** 20;
export const TIMELINE_BYTES = 64 * MEGABYTE;
const MAX_MOMENTS = 1000;
/** A longer history loses every other row. */
const MAX_ROWS = 4000;

interface Row extends Place {
  /** One entry a field. */
  figures: Diagnostics[];
}

export const bytesOf = (moments: readonly Moment[]) =>
  moments.reduce((sum, { runs }) => runs.reduce((more, { state }) => more + state.byteLength, sum), 0);

const compare = (one: Place, other: Place) => one.branch - other.branch || one.index - other.index;

/** Puts an item in its place, unless that is taken. */
function insert<Item extends Place>(items: Item[], item: Item): void {
  const before = items.findLastIndex((other) => compare(other, item) <= 0);
  if (before < 0 || compare(items[before] as Item, item) < 0) items.splice(before + 1, 0, item);
}

export class Timeline {
  /** Replaced whenever it changes. */
  samples: readonly Sample[] = [];
  /** Says what the samples hold. */
  private recording = "";
  private moments: Moment[];
  private rows: Row[] = [];
  /** Where the run was changed other than by a step. No amount of stepping leads from one branch to the next. */
  private branches: Place[] = [];

  /** `start` has the figures at t = 0, for a run that was taken up later. */
  constructor(
    first: Moment,
    readonly start?: Diagnostics[],
  ) {
    this.moments = [first];
  }

  get kept(): readonly Moment[] {
    return this.moments;
  }

  historyOf(field: number): Diagnostics[] {
    return this.rows.flatMap((row) => row.figures[field] ?? []);
  }

  /**
   * The range that a field's colours have needed up to a moment. It is kept until the field leaves it by a fifth, as in
   * `src/io/picture/scale.rs`. It follows from the steps, so it does not depend on which of them were drawn.
   */
  rangeUpTo(moment: Place, field: number): Pair | null {
    let range = null as Pair | null;
    for (const row of this.rows) {
      if (compare(row, moment) > 0) break;
      const { min, max } = row.figures[field] ?? { min: 0, max: 0 };
      const [low, high]: Pair = range ?? [min, max];
      const margin = (high - low) / 5;
      range = [min < low - margin ? min : low, max > high + margin ? max : high];
    }
    return range;
  }

  get first(): Moment {
    return this.moments[0] as Moment;
  }

  get last(): Moment {
    return this.moments.at(-1) as Moment;
  }

  keep(moment: Moment): void {
    insert(this.moments, moment);
    this.thin(TIMELINE_BYTES);
  }

  hasRow(place: Place): boolean {
    return this.rows.findLast((row) => compare(row, place) <= 0)?.index === place.index;
  }

  addRow({ branch, index, time }: Place, figures: Diagnostics[]): void {
    insert(this.rows, { branch, index, time, figures });
    if (this.rows.length > MAX_ROWS) {
      this.rows = this.rows.filter((_, row, all) => row % 2 === 0 || row === all.length - 1);
    }
  }

  /** Starts the samples again, unless they already hold what `recording` says. */
  record(recording: string): void {
    if (recording !== this.recording) [this.recording, this.samples] = [recording, []];
  }

  addSample(sample: Sample): void {
    const isKept = (_: Sample, at: number) => this.samples.length < MAX_ROWS || at % 2 === 0;
    this.samples = [...this.samples.filter(isKept), sample];
  }

  /** The run was changed at `from` into `altered`, so what followed `from` is no longer its future. */
  branch(from: Moment, altered: Moment): void {
    const isPast = (place: Place) => compare(place, from) <= 0;
    // The dabs of one stroke on a paused run would each keep a state of their own.
    const isReplaced = (place: Place) => place.branch > 0 && place.index === from.index;
    this.moments = this.moments.filter((moment, at) => at === 0 || (isPast(moment) && !isReplaced(moment)));
    this.branches = this.branches.filter((place) => isPast(place) && !isReplaced(place));
    this.rows = this.rows.filter(isPast);
    this.samples = this.samples.filter(({ time }) => time <= from.time);
    this.branches.push({ branch: altered.branch, index: altered.index, time: altered.time });
    this.keep(altered);
  }

  /** Like `branch`, for a change of the scenario: the moments before it are of another problem, and are let go. */
  restartAt(from: Moment, altered: Moment): void {
    this.branch(from, altered);
    [this.moments, this.branches] = [[altered], []];
  }

  /** The next change after `place`, and the first moment still kept from it on. */
  nextBranch(place: Place): { index: number; moment: Moment } | undefined {
    const next = this.branches.find(({ branch }) => branch > place.branch);
    const moment = next && this.moments.find(({ branch }) => branch >= next.branch);
    return next && moment && { index: next.index, moment };
  }

  /** The moment to step on from to reach `goal`: a kept one, or `present` if that is nearer. */
  startFor(goal: Goal, present: Moment): Moment {
    const isNotPast = ({ index, time }: Place) => index <= goal.index && time <= goal.time;
    const kept = this.moments.findLast(isNotPast) ?? this.first;
    return isNotPast(present) && compare(present, kept) > 0 ? present : kept;
  }

  /** A copy in fewer bytes, to go back to. */
  sketch(bytes: number, present: Moment): Timeline {
    const copy = new Timeline(this.first, this.start);
    [copy.moments, copy.rows, copy.branches] = [[...this.moments], [...this.rows], [...this.branches]];
    [copy.samples, copy.recording] = [this.samples, this.recording];
    copy.thin(bytes);
    insert(copy.moments, present);
    return copy;
  }

  /** Lets go of the moments that are quickest to find again, but never of the first or the last. */
  private thin(bytes: number): void {
    const { moments } = this;
    const most = Math.min(MAX_MOMENTS, Math.max(2, Math.floor(bytes / bytesOf([this.last]))));
    const loss = (at: number) => {
      const [before, moment, after] = [moments[at - 1], moments[at], moments[at + 1]] as [
        Moment,
        Moment,
        Moment,
      ];
      // The start of a branch cannot be found again at all, so it goes last.
      return after.index - before.index + (moment.branch === before.branch ? 0 : this.last.index);
    };
    while (moments.length > most) {
      let cheapest = 1;
      for (let at = 2; at < moments.length - 1; at++) if (loss(at) < loss(cheapest)) cheapest = at;
      moments.splice(cheapest, 1);
    }
  }
}
