/** Drawing in CSS pixels, in the page's colours. */

import type { Pair } from "../solver/protocol.ts";
import { type Box, corners } from "./box.ts";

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
export type Colour = (typeof COLOURS)[number] | "white" | "black" | `rgb(${string})`;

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

/** Widths are given for type of this size, and grow with it. */
const USUAL_FONT_SIZE = 13;

export class Pen {
  private readonly weight: number;
  private readonly family: string;
  private readonly colours: Record<string, string> = { white: "#fff", black: "#000" };

  /** The colours are those of the element `like`. */
  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly fontSize: number,
    like: Element,
  ) {
    const style = getComputedStyle(like);
    for (const name of COLOURS) this.colours[name] = style.getPropertyValue(`--${name}`);
    this.weight = Math.max(1, Math.round((10 * fontSize) / USUAL_FONT_SIZE) / 10);
    this.family = style.fontFamily;
  }

  stroke(lines: Pair[][], { colour, width = 1, dash = [], alpha = 1 }: Stroke, closed = false): void {
    const { context } = this;
    this.trace(lines, colour, alpha, closed);
    context.lineWidth = width * this.weight;
    context.lineJoin = "round";
    context.setLineDash(dash.map((length) => length * this.weight));
    context.stroke();
  }

  line(from: Pair, to: Pair, stroke: Stroke): void {
    this.stroke([[from, to]], stroke);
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

  dots(centres: Pair[], radius: number, colour: Colour, alpha = 1): void {
    this.trace([], colour, alpha, false);
    for (const [x, y] of centres) {
      this.context.moveTo(x, y);
      this.context.arc(x, y, radius * this.weight, 0, 2 * Math.PI);
    }
    this.context.fill();
  }

  arrow(from: Pair, to: Pair, stroke: Stroke): void {
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const size = Math.min(7 * this.weight, Math.hypot(to[0] - from[0], to[1] - from[1]) / 2);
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

  /** Lines of text on a card beside `at`, on whichever side keeps it within `room`. */
  card(lines: [text: string, colour: Colour][], [x, y]: Pair, room: Box): void {
    const em = this.fontSize;
    const width = Math.max(...lines.map(([text]) => this.measure(text, "bold"))) + em;
    const height = (1.35 * lines.length + 0.5) * em;
    const left = x + em + width <= room.left + room.width ? x + em : Math.max(room.left, x - em - width);
    const top = Math.max(room.top, Math.min(y, room.top + room.height - height));
    const outline = [corners({ left, top, width, height })];
    this.fill(outline, "paper", 0.92);
    this.stroke(outline, { colour: "rule" }, true);
    lines.forEach(([text, colour], index) => {
      this.text(text, [left + em / 2, top + (1.35 * index + 0.95) * em], {
        align: "left",
        colour,
        font: "bold",
      });
    });
  }

  measure(text: string, font: Lettering["font"] = "plain"): number {
    this.setFont(font);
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
        ? `italic ${1.22 * this.fontSize}px Georgia, serif`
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
