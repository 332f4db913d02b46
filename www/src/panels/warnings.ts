/** The run's warnings, in one banner: the first, and the others folded under it. */

import { withBoxNames } from "../content/boxes.ts";
import { find, make, withCode } from "../dom.ts";
import type { Frame } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";

function warningsOf({ sides, moment }: Frame): string[] {
  const texts = sides.flatMap(({ warnings }, side) =>
    warnings
      // A run that has blown up says so itself, with the limit.
      .filter((text) => !(moment.runs[side]?.failure && text.includes("stability limit")))
      .map((text) =>
        sides.every((one) => one.warnings.includes(text)) ? text : `Racer ${side + 1}: ${text}`,
      ),
  );
  return [...new Set(texts)];
}

export function connectWarnings(lab: Laboratory): void {
  const holder = find("#warnings");
  let shown = "";

  lab.watch(["frame", "view"], ({ frame, scenario, view }) => {
    if (!frame || !scenario) return;
    const [texts, [{ truth, whyUntraceable }]] = [warningsOf(frame), frame.sides];
    if (view.show !== "solution" && truth === "unknown")
      texts.unshift(`No error can be shown: ${whyUntraceable}.`);
    if (texts.join() === shown) return;
    shown = texts.join();
    const [first, ...others] = texts.map((text) => make("p", {}, ...withCode(withBoxNames(text, scenario))));
    const more = make("summary", {}, `${others.length} more ${others.length > 1 ? "warnings" : "warning"}`);
    holder.replaceChildren(
      ...(first ? [first] : []),
      ...(others.length ? [make("details", {}, more, ...others)] : []),
    );
  });
}
