/** What can be laid over a 2D picture: the mesh, tracer particles, and the velocity as streamlines or arrows. */

import type { Description, Flow, Pair } from "../solver/protocol.ts";
import type { Axes } from "./axes.ts";
import type { Box } from "./box.ts";
import type { Pen, Stroke } from "./pen.ts";

/** Streamlines and arrows are this many font sizes apart, but a small picture still has this many across. */
const SPACING = { ems: 2.4, fewest: 9 };
/** A streamline ends where the flow is slower than this share of its fastest. */
const STAGNANT = 0.004;
/** Mesh lines closer than this many pixels would hide the field. */
const CLOSEST_LINES = 4;

/** A pale line on a dark one shows on any colour, but on a pale map a dark one alone is clearer. */
function inks(onPale: boolean, width: number, alpha: number): Stroke[] {
  if (onPale) return [{ colour: "black", alpha: 0.8 * alpha, width }];
  return [
    { colour: "black", alpha: 0.45 * alpha, width: width + 1.4 },
    { colour: "white", alpha, width },
  ];
}

/** The velocity at a pixel of `box`, in pixels and as a share of the fastest. Outside a shape it is not a number. */
function sampler({ points, velocity }: Flow, box: Box, { domain }: Description): (at: Pair) => Pair {
  const [across = 1, up = 1] = domain.map(([low, high]) => 1 / (high - low));
  const part = (index: number, axis: number) =>
    (velocity[2 * index + axis] ?? 0) * (axis ? -up * box.height : across * box.width);
  let fastest = Number.MIN_VALUE;
  for (let index = 0; index < points ** 2; index++) {
    fastest = Math.max(fastest, Math.hypot(part(index, 0), part(index, 1)) || 0);
  }
  const locate = (share: number): Pair => {
    const cell = Math.min(Math.max(Math.floor(share * points - 0.5), 0), points - 2);
    return [cell, share * points - 0.5 - cell];
  };
  return ([x, y]) => {
    const [[column, right], [row, above]] = [
      locate((x - box.left) / box.width),
      locate(1 - (y - box.top) / box.height),
    ];
    const blended = (axis: number) => {
      const along = (start: number) => (1 - right) * part(start, axis) + right * part(start + 1, axis);
      const corner = row * points + column;
      return ((1 - above) * along(corner) + above * along(corner + points)) / fastest;
    };
    return [blended(0), blended(1)];
  };
}

/** Evenly spaced: each line claims the patches that it crosses, and ends at another line's. */
function streamlines(velocityAt: (at: Pair) => Pair, box: Box, spacing: number): Pair[][] {
  const [patch, step] = [spacing / 2, spacing / 8];
  const owners = new Map<number, Pair[]>();
  const patchOf = ([x, y]: Pair) =>
    Math.floor((x - box.left) / patch) * 4096 + Math.floor((y - box.top) / patch);
  const isInside = ([x, y]: Pair) =>
    x >= box.left && x <= box.left + box.width && y >= box.top && y <= box.top + box.height;
  const moved = (from: Pair, at: Pair, length: number): Pair | undefined => {
    const [a, b] = velocityAt(at);
    const speed = Math.hypot(a, b);
    return speed > STAGNANT ? [from[0] + (length * a) / speed, from[1] + (length * b) / speed] : undefined;
  };

  /** Adds points to the end of `line` by the midpoint rule. True if it has come round to its start. */
  function extend(line: Pair[], length: number): boolean {
    const start = line[0] as Pair;
    for (let count = 0; count < (4 * (box.width + box.height)) / step; count++) {
      const from = line.at(-1) as Pair;
      const middle = moved(from, from, length / 2);
      const to = middle && moved(from, middle, length);
      if (!to || !isInside(to) || (owners.get(patchOf(to)) ?? line) !== line) return false;
      line.push(to);
      if (count > 6 && Math.hypot(to[0] - start[0], to[1] - start[1]) < step) return line.push(start) > 0;
    }
    return false;
  }

  const lines: Pair[][] = [];
  const beside = [-4097, -4096, -4095, -1, 0, 1, 4095, 4096, 4097];
  for (const seed of lattice(box, patch)) {
    if (beside.some((offset) => owners.has(patchOf(seed) + offset))) continue;
    const line = [seed];
    const isClosed = extend(line, -step);
    line.reverse();
    if (!isClosed) extend(line, step);
    if (line.length * step < 1.5 * spacing) continue;
    for (const point of line) owners.set(patchOf(point), line);
    lines.push(line);
  }
  return lines;
}

function lattice({ left, top, width, height }: Box, spacing: number): Pair[] {
  const places = (start: number, length: number) => {
    const count = Math.max(1, Math.round(length / spacing));
    return Array.from({ length: count }, (_, index) => start + ((index + 0.5) * length) / count);
  };
  return places(top, height).flatMap((y) => places(left, width).map((x): Pair => [x, y]));
}

function barbs(from: Pair, to: Pair, size: number): Pair[] {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const barb = (turn: number): Pair => [
    to[0] - size * Math.cos(angle + turn),
    to[1] - size * Math.sin(angle + turn),
  ];
  return [barb(0.5), to, barb(-0.5)];
}

export function drawFlow(
  pen: Pen,
  box: Box,
  scenario: Description,
  flow: Flow,
  { lines, arrows, onPale }: { lines: boolean; arrows: boolean; onPale: boolean },
): void {
  const em = pen.fontSize;
  const spacing = Math.max(em, Math.min(SPACING.ems * em, Math.min(box.width, box.height) / SPACING.fewest));
  const velocityAt = sampler(flow, box, scenario);
  const strokes: Pair[][] = [];
  for (const line of lines ? streamlines(velocityAt, box, spacing) : []) {
    const middle = line.length >> 1;
    strokes.push(line, barbs(line[middle - 1] as Pair, line[middle] as Pair, 0.55 * em));
  }
  for (const [x, y] of arrows ? lattice(box, spacing) : []) {
    const [a = 0, b = 0] = velocityAt([x, y]).map((part) => 0.45 * spacing * part);
    const [from, to]: [Pair, Pair] = [
      [x - a, y - b],
      [x + a, y + b],
    ];
    if (Math.hypot(a, b) > 0.5)
      strokes.push([from, to], barbs(from, to, Math.min(0.5 * em, Math.hypot(a, b))));
  }
  pen.within(box, () => {
    for (const ink of inks(onPale, 1.1, 0.75)) pen.stroke(strokes, ink);
  });
}

export function drawTracers(pen: Pen, box: Box, trails: Pair[][], onPale: boolean): void {
  const pixel = ([x, y]: Pair): Pair => [box.left + x * box.width, box.top + (1 - y) * box.height];
  // A small picture has fewer, so that they do not hide the field.
  const count = Math.round((box.width * box.height) / (2.1 * pen.fontSize) ** 2);
  const lines = trails.slice(0, count).map((trail) => trail.map(pixel));
  pen.within(box, () => {
    const colour = onPale ? "black" : "white";
    pen.stroke(lines, { colour, alpha: 0.4, width: 1.2 });
    const heads = lines.map((line) => line.at(-1) as Pair);
    if (!onPale) pen.dots(heads, 2.2, "black", 0.4);
    pen.dots(heads, 1.5, colour, 0.8);
  });
}

export function drawTriangles(pen: Pen, axes: Axes, edges: Float64Array, onPale: boolean): void {
  const end = (index: number) => axes.pixel([edges[2 * index] ?? NaN, edges[2 * index + 1] ?? NaN]);
  const lines = Array.from({ length: edges.length / 4 }, (_, edge) => [end(2 * edge), end(2 * edge + 1)]);
  // Small triangles get fainter lines, so that the field still shows.
  const side = Math.sqrt((3 * axes.box.width * axes.box.height) / lines.length);
  for (const ink of inks(onPale, 0.6, 0.4 * Math.min(1, side / (3 * CLOSEST_LINES)))) pen.stroke(lines, ink);
}

export function drawMesh(
  pen: Pen,
  box: Box,
  { cells: [columns = 1, rows = 1] }: Description,
  onPale: boolean,
): void {
  const { left, top, width, height } = box;
  const stride = Math.ceil(CLOSEST_LINES * Math.max(columns / width, rows / height));
  const shares = (count: number) =>
    Array.from({ length: Math.floor(count / stride) + 1 }, (_, index) => (index * stride) / count);
  const lines = [
    ...shares(columns).map((share) => [top, top + height].map((y): Pair => [left + share * width, y])),
    ...shares(rows).map((share) => [left, left + width].map((x): Pair => [x, top + (1 - share) * height])),
  ];
  for (const ink of inks(onPale, 0.6, 0.4)) pen.stroke(lines, ink);
  if (stride > 1) pen.card([[`One mesh line in ${stride}`, "muted"]], [left + width, top + height], box);
}
