/** The page's own part of the address: `view` and `view.*`. The Rust reader has every other key. */

import type { Edit, Pair } from "./solver/protocol.ts";

const FLAG = ["false", "true"] as const;
const TEXT = [""] as const;

/** Each setting's values, the default first. These are in links that people keep: add, never rename. */
const CHOICES = {
  mode: ["explore", "inside", "race", "study"],
  colours: ["auto", "inferno", "viridis", "cividis", "diverging"],
  log: FLAG,
  contours: FLAG,
  ripple: FLAG,
  plots: FLAG,
  brush: ["add", "subtract", "off"],
  brush_size: ["medium", "small", "large"],
  speed: ["1", "0.25", "4", "max"],
  paused: FLAG,
  embed: FLAG,
  lesson: ["", "dg", "cfl", "follow", "upstream", "landau", "shear"],
  point: TEXT,
  study: ["convergence", "cfl"],
  values: TEXT,
  "rival.scheme": TEXT,
  "rival.degree": TEXT,
  "rival.cells": TEXT,
  "rival.cfl": TEXT,
  "rival.limiter": TEXT,
} as const;

export type ViewKey = keyof typeof CHOICES;
export type View = {
  [Key in ViewKey]: (typeof CHOICES)[Key] extends typeof TEXT ? string : (typeof CHOICES)[Key][number];
};

const KEYS = Object.keys(CHOICES) as ViewKey[];
export const DEFAULT_VIEW = Object.fromEntries(KEYS.map((key) => [key, CHOICES[key][0]])) as View;

const addressKey = (key: ViewKey) => (key === "mode" ? "view" : `view.${key}`);

/** The point whose step is looked into: `x`, or `x,y`. */
export function readPoint(text: string): Pair | undefined {
  const numbers = text.split(",").map((part) => (part.trim() ? Number(part) : NaN));
  return numbers.length <= 2 && numbers.every(Number.isFinite)
    ? [numbers[0] ?? 0, numbers[1] ?? 0]
    : undefined;
}

/** Splits a fragment into the scenario's link, untouched, and the view. A wrong view key is skipped and named. */
export function readAddress(fragment: string): { link: string; view: View; complaint: string | undefined } {
  const view: Record<string, string> = { ...DEFAULT_VIEW };
  const link: string[] = [];
  let complaint: string | undefined;
  for (const part of fragment.replace(/^#/, "").split("&").filter(Boolean)) {
    const [name = "", value = ""] = [...new URLSearchParams(part)][0] ?? [];
    if (!/^view(\.|$)/i.test(name)) {
      link.push(part);
      continue;
    }
    const key = KEYS.find((candidate) => addressKey(candidate) === name.toLowerCase());
    const choices: readonly string[] = key ? CHOICES[key] : [];
    if (!key) complaint = `${name}: no such setting of the page`;
    else if (key === "point" && !readPoint(value)) complaint = `${name}: "${value}" is not x or x,y`;
    else if (choices === TEXT) view[key] = value;
    else if (choices.includes(value.toLowerCase())) view[key] = value.toLowerCase();
    else complaint = `${name}: "${value}" is not one of ${choices.filter(Boolean).join(", ")}`;
  }
  return { link: link.join("&"), view: view as View, complaint };
}

export function writeAddress(link: string, view: View): string {
  const changed = KEYS.filter((key) => view[key] !== DEFAULT_VIEW[key]);
  const parts = changed.map(
    (key) => `${addressKey(key)}=${encodeURIComponent(view[key]).replaceAll("%2C", ",")}`,
  );
  return `#${[link, ...parts].join("&")}`;
}

const RIVAL_KEYS = KEYS.filter((key) => key.startsWith("rival."));

/** The view with a race's right side spelled out: where nothing is said of it, it is RKDG. */
export function shownView(view: View): View {
  return RIVAL_KEYS.some((key) => view[key])
    ? view
    : { ...view, "rival.scheme": "rkdg", "rival.cfl": "auto" };
}

export function withoutRival(view: View): View {
  return { ...view, ...Object.fromEntries(RIVAL_KEYS.map((key) => [key, ""])) };
}

/** How a race's right side differs from its left. */
export function rivalEdits(view: View): Edit[] | undefined {
  if (view.mode !== "race") return undefined;
  const shown = shownView(view);
  return RIVAL_KEYS.filter((key) => shown[key]).map((key) => [key.slice("rival.".length), shown[key]]);
}
