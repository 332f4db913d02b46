/** The list of meshes or CFL numbers that a study runs. */

import type { Description, StudyKind } from "../solver/protocol.ts";

/** For each degree: from well inside RKDG's limit, which is about 1 / (2k + 1), to past it. */
const RKDG_CFL = ["0.1, 0.2, 0.4, 0.8, 1.2", "0.04, 0.08, 0.16, 0.3, 0.45", "0.025, 0.05, 0.1, 0.18, 0.3"];

function usualCfl({ scheme, degree, texts, layout }: Description): string {
  if (degree === null) {
    if (scheme !== "semi-lagrangian") return `0.1, 0.2, 0.4, 0.8, ${scheme === "weno5" ? 1.6 : 1.2}`;
  } else if (scheme === "rkdg" || Number(texts.follow) === 0) {
    return RKDG_CFL[degree] ?? "0.015, 0.03, 0.06, 0.12, 0.2";
  }
  return layout ? "1, 2, 4, 8" : "0.5, 1, 2, 4, 8, 16, 32";
}

export function usualValues(kind: StudyKind, scenario: Description): string {
  const { domain, model, layout } = scenario;
  if (kind === "cfl") return usualCfl(scenario);
  if (layout) return "10, 20, 40";
  return domain.length === 1 ? "40, 80, 160, 320" : model === "vlasov-poisson" ? "16, 32, 64" : "20, 40, 80";
}

/** Semicolons or spaces separate the values if there are any, so that `0,5; 1` has a decimal comma. */
export function splitValues(text: string, kind: StudyKind): string[] {
  const separator = [/;/, /\s*,\s+|\s+,?/].find((candidate) => candidate.test(text.trim())) ?? ",";
  const values = text
    .split(separator)
    .map((value) => value.trim())
    .filter(Boolean);
  // No value is 0, so `0,5` shows that the commas are decimal ones. `1,2` could be one number or two.
  const unclear = values.find((value) => value.includes(","));
  if (!unclear || text.includes(";") || (kind === "cfl" && values.some((value) => /^0,\d+$/.test(value))))
    return values;
  const [apart, whole] = [unclear.replaceAll(",", ", "), unclear.replace(",", ".")];
  const message = `\`${unclear}\` is ambiguous. Write \`${apart}\` for separate values, or \`${whole}\` for one.`;
  throw Object.assign(new Error(message), { kind: "input" });
}
