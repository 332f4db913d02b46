/** The header, the address bar and the page's title. */

import type { View } from "../address.ts";
import { find, findAll, onClick, setText } from "../dom.ts";
import { presetTitle, symbols } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";

export function connectNavigation(lab: Laboratory): void {
  addEventListener("hashchange", ({ newURL }) => lab.visit(new URL(newURL).hash));

  const tabs = findAll("[data-mode]");
  for (const tab of tabs) {
    tab.addEventListener("click", () => lab.setView({ mode: tab.dataset.mode as View["mode"] }));
  }
  for (const opener of findAll("[data-opens]")) {
    const dialog = find<HTMLDialogElement>(`#${opener.dataset.opens}`);
    dialog.setAttribute("closedby", "any");
    opener.addEventListener("click", () => dialog.showModal());
  }
  onClick("#classic-race", () => lab.raceRkdg());

  lab.changed.listen(() => {
    const { scenario, view } = lab;
    for (const tab of tabs) tab.setAttribute("aria-current", String(tab.dataset.mode === view.mode));
    if (!scenario) return;
    const preset = scenario.preset?.edited ? null : scenario.preset;
    const title = preset ? presetTitle(preset.name) : "Your own problem";
    document.title = `${title} · eldg`;
    setText(find("#title"), title);
    setText(find("#summary"), preset?.summary ?? "");
    for (const name of findAll("[data-second-axis]")) setText(name, symbols(scenario).y);
  });
}
