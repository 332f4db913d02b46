/** The rate γ at which a quantity grows as exp(γ t), or decays if γ is negative. */

import type { Pair } from "../solver/protocol.ts";

export interface Rate {
  rate: number;
  /** The logarithm of the fitted line's value at t = 0. */
  offset: number;
  /** The points fitted, as `[t, ln value]`. */
  through: Pair[];
  ofPeaks: boolean;
}

/** The top of the parabola through three points, since a peak seldom falls on a step. */
function summit([t0, y0]: Pair, [t1, y1]: Pair, [t2, y2]: Pair): Pair {
  const [before, after] = [(y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)];
  const bend = (after - before) / (t2 - t0);
  const time = (t0 + t1) / 2 - before / (2 * bend);
  return [time, y0 + (time - t0) * (before + bend * (time - t1))];
}

/** Fits a line to the logarithms of the sizes within `span`: of the peaks if the quantity oscillates, and else of all points. */
export function fitRate(points: Pair[], [from, to]: Pair): Rate | undefined {
  const logs = points
    .map(([time, value]): Pair => [time, Math.log(Math.abs(value))])
    .filter(([, log]) => Number.isFinite(log));
  const isWithin = ([time]: Pair) => time >= from && time <= to;
  const peaks = logs
    .flatMap((point, at) => {
      const [before, after] = [logs[at - 1], logs[at + 1]];
      return before && after && point[1] > before[1] && point[1] > after[1]
        ? [summit(before, point, after)]
        : [];
    })
    .filter(isWithin);
  const ofPeaks = peaks.length >= 3;
  const through = ofPeaks ? peaks : logs.filter(isWithin);
  const mean = (read: (point: Pair) => number) =>
    through.reduce((sum, point) => sum + read(point), 0) / through.length;
  const [time, log] = [mean(([t]) => t), mean(([, y]) => y)];
  const rate = mean(([t, y]) => (t - time) * (y - log)) / mean(([t]) => (t - time) ** 2);
  return Number.isFinite(rate) ? { rate, offset: log - rate * time, through, ofPeaks } : undefined;
}
