/** Where an axis is marked, and with what. */

import { rounded } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";

export interface Tick {
  value: number;
  label: string;
}

/** More than this only clutter an axis, however long. */
const MAX_TICKS = 13;

/** The whole numbers `n` with `n * step` between the ends. */
function multiples([low, high]: Pair, step: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return count < 100 ? Array.from({ length: count }, (_, index) => first + index) : [];
}

export function linearTicks(ends: Pair, room: number): Tick[] {
  const most = Math.min(room, MAX_TICKS);
  const least = (ends[1] - ends[0]) / Math.max(2, most);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  return multiples(ends, step).map((count) => ({ value: count * step, label: rounded(count * step, 9) }));
}

/** Marks in units of π where the ends are whole multiples of it. */
export function domainTicks(ends: Pair, most: number): Tick[] {
  const turns = ends.map((end) => end / Math.PI) as Pair;
  if (turns.some((turn) => Math.abs(turn - Math.round(turn)) > 1e-9)) return linearTicks(ends, most);
  const short: Record<string, string> = { "0": "0", "1": "π", "-1": "-π", "0.5": "π/2", "-0.5": "-π/2" };
  return linearTicks(turns, Math.min(most, 2 * Math.round(turns[1] - turns[0]) + 0.1)).map(
    ({ value, label }) => ({
      value: value * Math.PI,
      label: short[label] ?? `${label}π`,
    }),
  );
}

/** `ends` and the ticks' values are logarithms. */
export function logTicks(ends: Pair, most: number): Tick[] {
  const decades = ends[1] - ends[0];
  if (decades < 0.7) {
    const ticks = linearTicks([10 ** ends[0], 10 ** ends[1]], most);
    return ticks.map(({ value, label }) => ({ value: Math.log10(value), label }));
  }
  if (decades > Math.max(2.5, most / 3)) {
    const step = Math.ceil(decades / Math.max(2, most));
    const powers = multiples(ends, step).map((count) => ({
      value: count * step,
      label: `1e${count * step}`,
    }));
    // Unlabelled ticks between the powers, if there is room, show that the scale is logarithmic.
    const between = decades * 2 > most ? [] : multiples([ends[0] - 1, ends[1]], 1);
    return between
      .flatMap((power) =>
        [2, 3, 4, 5, 6, 7, 8, 9].map((factor) => ({ value: power + Math.log10(factor), label: "" })),
      )
      .filter(({ value }) => value >= ends[0] && value <= ends[1])
      .concat(powers);
  }
  return multiples([ends[0] - 1, ends[1]], 1)
    .flatMap((power) => (decades * 2.5 > most ? [1, 3] : [1, 2, 5]).map((factor) => factor * 10 ** power))
    .map((value) => ({ value: Math.log10(value), label: rounded(value) }))
    .filter(({ value }) => value >= ends[0] && value <= ends[1]);
}
