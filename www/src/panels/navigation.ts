/** The header, the title, and the address bar as a way in. */

import { presetOf, titleOf } from "../content/presets.ts";
import { find, findAll, setText } from "../dom.ts";
import { symbols } from "../format.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { View } from "../state/view.ts";

export function connectNavigation(lab: Laboratory): void {
  addEventListener("hashchange", ({ newURL }) =>
    lab.dispatch({ type: "visit", fragment: new URL(newURL).hash }),
  );

  const tabs = findAll("[data-mode]");
  for (const tab of tabs) {
    const changes = { mode: tab.dataset.mode as View["mode"] };
    tab.addEventListener("click", () => lab.dispatch({ type: "view", changes }));
  }
  for (const opener of findAll("[data-opens]")) {
    const dialog = find<HTMLDialogElement>(`#${opener.dataset.opens}`);
    dialog.setAttribute("closedby", "any");
    opener.addEventListener("click", () => dialog.showModal());
  }
  // Not a form's button, which a sandboxed frame may be forbidden to submit.
  for (const closer of findAll(".dialog-head button"))
    closer.addEventListener("click", () => closer.closest("dialog")?.close());

  lab.watch(["scenario", "view"], ({ scenario, view }) => {
    for (const tab of tabs) tab.setAttribute("aria-current", String(tab.dataset.mode === view.mode));
    if (!scenario) return;
    const { title, note } = scenario;
    document.title = `${titleOf(scenario)} · eldg`;
    setText(find("#title"), titleOf(scenario));
    setText(find("#summary"), (!title && presetOf(scenario)?.summary) || "");
    setText(find("#note"), note ?? "");
    find("#note").hidden = !note;
    for (const name of findAll("[data-second-axis]")) setText(name, symbols(scenario).y);
  });
}
