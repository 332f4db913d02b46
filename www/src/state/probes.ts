import { rounded } from "../format.ts";
import type { Pair } from "../solver/protocol.ts";
import type { Editor } from "./editor.ts";
import type { Session } from "./session.ts";

/** Adds a probe under the first free name. The run starts again, unless its link could not repeat it. */
export async function pinProbe(editor: Editor, { live }: Session, point: Pair): Promise<void> {
  const { probes, domain, texts } = editor.scenario;
  let number = 1;
  while (probes.some(({ name }) => name === `P${number}`)) number += 1;
  // Three digits of the domain's length, wherever its ends are.
  const coordinates = domain.map(([low, high], axis) => {
    const unit = 10 ** Math.floor(Math.log10((high - low) / 200));
    return rounded(Math.min(high, Math.max(low, Math.round((point[axis] ?? 0) / unit) * unit)), 12);
  });
  const text = `${texts.probes}\nP${number} = ${coordinates.join(", ")}`.trim();
  const hasOwnPast = live?.lastChange || live?.timeline.first.time;
  await (hasOwnPast ? editor.slide("probes", text) : editor.change([["probes", text]]));
  await editor.setView({ measure: "" });
}
