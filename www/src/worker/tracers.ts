/**
 * Tracer particles, carried from each drawn moment to the next. They show the motion, and no figure rests on them.
 * The velocity is interpolated from the grids of the two moments, and the paths are by the midpoint rule.
 */

import type { Flow, Moment, Pair } from "../solver/protocol.ts";

const COUNT = 500;
/** A particle leaves a trail of this many places. */
const TRAIL = 8;
/** A particle starts again elsewhere after this many moves, on average. Otherwise none would enter with an inflow. */
const LIFE = 300;
/** A substep crosses at most this fraction of the domain. */
const STRIDE = 0.01;
/** After a longer jump in time, as a fraction of the run, two grids say little of the flow between them. */
const LONGEST_JUMP = 0.1;
const MAX_SUBSTEPS = 100;

/** Places and velocities are in fractions of the domain. Outside a shape the velocity is not a number. */
function velocityAt({ points, velocity }: Flow, [x, y]: Pair, lengths: Pair): Pair {
  const [column = 0, row = 0] = [x, y].map((at) =>
    Math.min(Math.max(Math.floor(at * points - 0.5), 0), points - 2),
  );
  const [right, up] = [x * points - 0.5 - column, y * points - 0.5 - row];
  const part = (axis: 0 | 1) => {
    const along = (start: number) =>
      (1 - right) * Number(velocity[2 * start + axis]) + right * Number(velocity[2 * start + 2 + axis]);
    return (
      ((1 - up) * along(row * points + column) + up * along((row + 1) * points + column)) / lengths[axis]
    );
  };
  return [part(0), part(1)];
}

export class Tracers {
  private trails: Pair[][] = [];
  private last: { time: number; flow: Flow } | undefined;
  private seed = 1;

  /** Each particle's trail at this moment, in fractions of the domain. */
  at({ time, lap }: Moment, flow: Flow, domain: Pair[], periodic: boolean[]): Pair[][] {
    const lengths = domain.map(([low, high]) => high - low) as Pair;
    const { last } = this;
    this.last = { time, flow };
    if (!last || time < last.time || time - last.time > LONGEST_JUMP * lap) {
      this.seed = 1;
      this.trails = Array.from({ length: COUNT }, () => [this.anywhere()]);
    } else if (time > last.time) {
      const move = mover(last.flow, flow, time - last.time, lengths, periodic);
      this.trails = this.trails.map((trail) => {
        const from = trail.at(-1) as Pair;
        const to = move(from);
        if (!to.every((at) => at >= 0 && at <= 1) || this.random() < 1 / LIFE) return [this.anywhere()];
        const hasWrapped = to.some((at, axis) => Math.abs(at - Number(from[axis])) > 0.5);
        return hasWrapped ? [to] : [...trail.slice(1 - TRAIL), to];
      });
    }
    return this.trails.filter((trail) => !Number.isNaN(velocityAt(flow, trail.at(-1) as Pair, lengths)[0]));
  }

  /** Park and Miller's generator, so that a paused picture is the same for everyone. */
  private random(): number {
    this.seed = (this.seed * 48_271) % 2_147_483_647;
    return this.seed / 2_147_483_647;
  }

  private anywhere(): Pair {
    return [this.random(), this.random()];
  }
}

function mover(before: Flow, after: Flow, duration: number, lengths: Pair, periodic: boolean[]) {
  const fastest = after.velocity.reduce(
    (most, part, at) => Math.max(most, Math.abs(part) / Number(lengths[at % 2]) || 0),
    0,
  );
  const count = Math.min(Math.ceil((fastest * duration) / STRIDE) || 1, MAX_SUBSTEPS);
  const moved = (from: Pair, at: Pair, fraction: number, step: number): Pair => {
    const [early, late] = [velocityAt(before, at, lengths), velocityAt(after, at, lengths)];
    const along = (axis: 0 | 1) => {
      const to = from[axis] + step * (early[axis] + fraction * (late[axis] - early[axis]));
      return periodic[axis] ? to - Math.floor(to) : to;
    };
    return [along(0), along(1)];
  };
  return (start: Pair): Pair => {
    let at = start;
    for (let done = 0; done < count; done++) {
      const middle = moved(at, at, done / count, duration / count / 2);
      at = moved(at, middle, (done + 0.5) / count, duration / count);
    }
    return at;
  };
}
