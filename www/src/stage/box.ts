/** Rectangles on the canvas, in CSS pixels. */

import type { Pair } from "../solver/protocol.ts";

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export function corners({ left, top, width, height }: Box): Pair[] {
  return [
    [left, top],
    [left + width, top],
    [left + width, top + height],
    [left, top + height],
  ];
}

export function inset(box: Box, top: number, right: number, bottom: number, left: number): Box {
  return {
    left: box.left + left,
    top: box.top + top,
    width: Math.max(1, box.width - left - right),
    height: Math.max(1, box.height - top - bottom),
  };
}

/** The largest box of this width-to-height ratio, centred, on whole pixels. */
export function fitted(box: Box, aspect: number): Box {
  const width = Math.max(1, Math.floor(Math.min(box.width, box.height * aspect)));
  const height = Math.max(1, Math.floor(width / aspect));
  return {
    left: Math.round(box.left + (box.width - width) / 2),
    top: Math.round(box.top + (box.height - height) / 2),
    width,
    height,
  };
}

export function split(box: Box, across: boolean, share = 0.5): [Box, Box] {
  const { width, height } = box;
  return across
    ? [inset(box, 0, width * (1 - share), 0, 0), inset(box, 0, 0, 0, width * share)]
    : [inset(box, 0, 0, height * (1 - share), 0), inset(box, height * share, 0, 0, 0)];
}

/** `count` equal parts, side by side or stacked. */
export function tiles(box: Box, count: number, across: boolean): Box[] {
  if (count <= 1) return count ? [box] : [];
  const [first, rest] = split(box, across, 1 / count);
  return [first, ...tiles(rest, count - 1, across)];
}

/** `count` equal parts, row by row. */
export function grid(box: Box, count: number, columns: number): Box[] {
  const rows = tiles(box, Math.ceil(count / columns), false);
  return rows.flatMap((row) => tiles(row, columns, true)).slice(0, count);
}

/** What is left of `box` once its axes have room for their labels, and `lines` of caption. */
export function plotArea(em: number, box: Box, lines = 0, labelWidth = 3.8, rightWidth = 1.2): Box {
  return inset(box, (0.8 + 1.5 * lines) * em, rightWidth * em, 3.1 * em, labelWidth * em);
}
