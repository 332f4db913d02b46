/** Drawing in CSS pixels, in the page's colours. */

import type { Pair } from "../solver/protocol.ts";

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const COLOURS = [
  "paper",
  "ink",
  "muted",
  "rule",
  "blue",
  "orange",
  "green",
  "purple",
  "red",
  "gold",
] as const;
export type Colour = (typeof COLOURS)[number] | "white" | "black";

export interface Stroke {
  colour: Colour;
  width?: number;
  dash?: number[];
  alpha?: number;
  /** Where a chart marks its points, and how. Rings stand alone, without the line. */
  marker?: "dot" | "ring";
}

export interface Lettering {
  colour?: Colour;
  align?: CanvasTextAlign;
  font?: "plain" | "bold" | "symbol";
  /** Longer text is condensed to this width. */
  room?: number;
}

export class Pen {
  readonly fontSize: number;
  private readonly family: string;
  private readonly colours: Record<string, string> = { white: "#fff", black: "#000" };

  constructor(readonly context: CanvasRenderingContext2D) {
    const style = getComputedStyle(context.canvas);
    for (const name of COLOURS) this.colours[name] = style.getPropertyValue(`--${name}`);
    this.fontSize = Number.parseFloat(style.fontSize);
    this.family = style.fontFamily;
  }

  stroke(lines: Pair[][], { colour, width = 1, dash = [], alpha = 1 }: Stroke, closed = false): void {
    const { context } = this;
    this.trace(lines, colour, alpha, closed);
    context.lineWidth = width;
    context.lineJoin = "round";
    context.setLineDash(dash);
    context.stroke();
  }

  fill(polygons: Pair[][], colour: Colour, alpha = 1): void {
    this.trace(polygons, colour, alpha, true);
    this.context.fill();
  }

  dot([x, y]: Pair, radius: number, colour: Colour, hollow = false): void {
    this.stroke([], { colour, width: 1.5 });
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    if (hollow) this.context.stroke();
    else this.context.fill();
  }

  arrow(from: Pair, to: Pair, stroke: Stroke): void {
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const size = Math.min(7, Math.hypot(to[0] - from[0], to[1] - from[1]) / 2);
    const barb = (turn: number): Pair => [
      to[0] - size * Math.cos(angle + turn),
      to[1] - size * Math.sin(angle + turn),
    ];
    this.stroke(
      [
        [from, to],
        [barb(0.5), to, barb(-0.5)],
      ],
      stroke,
    );
  }

  text(text: string, [x, y]: Pair, { colour = "muted", align = "center", font, room }: Lettering = {}): void {
    const { context } = this;
    this.trace([], colour, 1, false);
    this.setFont(font);
    context.textAlign = align;
    context.textBaseline = "middle";
    context.fillText(text, x, y, room);
  }

  measure(text: string): number {
    this.setFont("plain");
    return this.context.measureText(text).width;
  }

  image(source: CanvasImageSource, { left, top, width, height }: Box): void {
    this.context.globalAlpha = 1;
    this.context.drawImage(source, left, top, width, height);
  }

  within(box: Box, draw: () => void): void {
    this.context.save();
    this.trace([corners(box)], "ink", 1, true);
    this.context.clip();
    draw();
    this.context.restore();
  }

  private setFont(font: Lettering["font"]): void {
    this.context.font =
      font === "symbol"
        ? `italic ${this.fontSize + 3}px Georgia, serif`
        : `${font === "bold" ? 600 : 400} ${this.fontSize}px ${this.family}`;
  }

  private trace(lines: Pair[][], colour: Colour, alpha: number, closed: boolean): void {
    const { context } = this;
    context.strokeStyle = context.fillStyle = this.colours[colour] ?? colour;
    context.globalAlpha = alpha;
    context.beginPath();
    for (const line of lines) {
      line.forEach(([x, y], index) => {
        if (index) context.lineTo(x, y);
        else context.moveTo(x, y);
      });
      if (closed) context.closePath();
    }
  }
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
