/** The lists that choose the measurement to plot and the quantity to draw. `settings.ts` ties them to their values. */

import { find, make } from "../dom.ts";
import { partsOf } from "../stage/measurements.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { NO_MEASUREMENT } from "../state/measuring.ts";

export function connectMeasurements(lab: Laboratory): void {
  const plotted = find<HTMLSelectElement>('[data-view="measure"]');
  const drawn = find<HTMLSelectElement>('[data-view="field"]');
  let listed: string | undefined;

  lab.watch(["frame"], ({ frame, view }) => {
    if (!frame || listed === JSON.stringify(frame.measurements)) return;
    listed = JSON.stringify(frame.measurements);
    const groups = new Map<string, HTMLElement>();
    for (const name of frame.measurements) {
      const { kind, what, where } = partsOf(name);
      const group = groups.get(kind) ?? make("optgroup", { label: kind });
      group.append(new Option(what ? `${where}: ${what}` : where, name));
      groups.set(kind, group);
    }
    const usual = [
      new Option("The probes, or else the integrals", ""),
      new Option("Nothing", NO_MEASUREMENT),
    ];
    plotted.replaceChildren(...usual, ...groups.values());
    plotted.value = view.measure;
  });

  lab.watch(["scenario"], ({ scenario }) => {
    const own =
      scenario?.fields.map(({ name, symbol }, place) => new Option(symbol, place ? name : "")) ?? [];
    const derived = scenario?.derived.map((name) => new Option(name.replace("_", " "), name)) ?? [];
    drawn.replaceChildren(...own, ...derived);
  });
}
