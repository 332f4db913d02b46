/** The page's own part of the address: `view` and `view.*`. The Rust reader has every other key. */

import type { Description, Pair } from "../solver/protocol.ts";

const FLAG = ["false", "true"] as const;
const TEXT = [""] as const;

export const LESSON_NAMES = [
  ...(["dispersion", "neumann", "limiters", "dg", "cfl", "follow", "upstream", "curved"] as const),
  ...(["diffusion", "shocks", "riemann", "landau", "shear"] as const),
] as const;

/** What may set a racer apart from the first, and the prefix of those keys for the second, third and fourth. */
export const RIVAL_SETTINGS = ["scheme", "degree", "cells", "cfl", "limiter"] as const;
export const RIVALS = ["rival", "rival2", "rival3"] as const;
export type RivalKey = `${(typeof RIVALS)[number]}.${(typeof RIVAL_SETTINGS)[number]}`;
export const RIVAL_KEYS = RIVALS.flatMap((rival) => RIVAL_SETTINGS.map((key): RivalKey => `${rival}.${key}`));

/** Each setting's values, the default first. These are in links that people keep: add, never rename. */
const CHOICES = {
  mode: ["explore", "inside", "race", "study"],
  colours: ["auto", "inferno", "viridis", "cividis", "diverging", "grey"],
  log: FLAG,
  contours: FLAG,
  ripple: FLAG,
  plots: FLAG,
  // With `mouse`, a mouse or a pen paints and a finger scrolls.
  brush: ["mouse", "add", "subtract", "off"],
  brush_size: ["medium", "small", "large"],
  speed: ["1", "0.25", "4", "max"],
  paused: FLAG,
  embed: FLAG,
  lesson: ["", ...LESSON_NAMES],
  point: TEXT,
  study: ["convergence", "cfl", "waves"],
  values: TEXT,
  ...(Object.fromEntries(RIVAL_KEYS.map((key) => [key, TEXT])) as Record<RivalKey, typeof TEXT>),
  equal_unknowns: FLAG,
  show: ["solution", "error", "truth"],
  streamlines: FLAG,
  arrows: FLAG,
  mesh: FLAG,
  marks: ["true", "false"],
  fit: TEXT,
  time: TEXT,
  between_steps: FLAG,
  present: FLAG,
  embed_sliders: FLAG,
  embed_lesson: FLAG,
  experiment: TEXT,
  field: TEXT,
  wave_cfl: TEXT,
  range: TEXT,
  tracers: FLAG,
  keep_running: FLAG,
  measure: TEXT,
  diagram: FLAG,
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

/** A span of times or of values: `from,to`. With decimal commas, `from;to`. */
export function readSpan(text: string): Pair | undefined {
  const parts = text.includes(";") ? text.split(";").map((part) => part.replace(",", ".")) : text.split(",");
  const [from = NaN, to = NaN] = parts.map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length === 2 && from < to && Number.isFinite(to - from) ? [from, to] : undefined;
}

export function readTime(text: string): number | undefined {
  const time = text.trim() ? Number(text.replace(",", ".")) : NaN;
  return time >= 0 ? time : undefined;
}

const FORMS: Partial<Record<ViewKey, [read: (text: string) => unknown, wanted: string]>> = {
  point: [readPoint, "x or x,y"],
  fit: [readSpan, "two times, the earlier first, as `2, 30`"],
  range: [readSpan, "two values, the lower first, as `0, 1`"],
  time: [readTime, "a time"],
  wave_cfl: [readTime, "a CFL number"],
};

/** What is wrong with a typed value of a setting, if anything. */
export function faultOf(key: ViewKey, text: string): string | undefined {
  const [read, wanted] = FORMS[key] ?? [];
  return text && read && read(text) === undefined
    ? `${addressKey(key)}: "${text}" is not ${wanted}`
    : undefined;
}

/**
 * Splits a fragment into the scenario's link, untouched, and the view. A wrong view key is skipped and named.
 * `usualFor` gives the settings that the link has where the fragment names none.
 */
export function readAddress(
  fragment: string,
  usualFor: (link: string) => Partial<View> = () => ({}),
): { link: string; view: View; complaint: string | undefined } {
  const view: Record<string, string> = {};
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
    else if (faultOf(key, value)) complaint = faultOf(key, value);
    else if (choices === TEXT) view[key] = value;
    else if (choices.includes(value.toLowerCase())) view[key] = value.toLowerCase();
    else complaint = `${name}: "${value}" is not one of ${choices.filter(Boolean).join(", ")}`;
  }
  return { link: link.join("&"), view: { ...DEFAULT_VIEW, ...usualFor(link.join("&")), ...view }, complaint };
}

export function writeAddress(link: string, view: View): string {
  const changed = KEYS.filter((key) => view[key] !== DEFAULT_VIEW[key]);
  const parts = changed.map(
    (key) => `${addressKey(key)}=${encodeURIComponent(view[key]).replaceAll("%2C", ",")}`,
  );
  return `#${[link, ...parts].join("&")}`;
}

/** The settings that say where the page is shown, and that opening another problem leaves alone. */
export function surroundings({ embed, embed_sliders, embed_lesson, present }: View): Partial<View> {
  return { embed, embed_sliders, embed_lesson, present };
}

/** Whether two views of one scenario compute or measure different things. */
export function showsOtherResult(one: View, other: View): boolean {
  const keys: ViewKey[] = [
    "mode",
    "study",
    "values",
    "wave_cfl",
    "point",
    "field",
    "equal_unknowns",
    "keep_running",
  ];
  return [...keys, ...RIVAL_KEYS].some((key) => one[key] !== other[key]);
}

/** Whether dragging this kind of pointer over the solution paints on it. */
export function paints({ mode, brush }: View, pointerType: string): boolean {
  return mode === "explore" && brush !== "off" && (brush !== "mouse" || pointerType !== "touch");
}

/** A study of CFL numbers fixes them, and so would run another scheme than the default of `auto` that is shown. */
export function sweepsOtherScheme({ mode, study }: View, { texts, link, layout }: Description): boolean {
  return (
    !layout &&
    mode === "study" &&
    study === "cfl" &&
    texts.scheme === "eldg-curved" &&
    !link.includes("&scheme=")
  );
}
