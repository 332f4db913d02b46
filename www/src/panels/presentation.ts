/** The presentation mode, which gives the picture the whole screen. */

import { find, onClick } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";

export function connectPresentation(lab: Laboratory): void {
  function present(wanted: boolean): void {
    if (String(wanted) === lab.state.view.present) return;
    lab.dispatch({ type: "view", changes: { present: wanted ? "true" : "false" } });
    // An iPhone has no full screen, and a frame may be refused it. The mode works without.
    if (wanted) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) void document.exitFullscreen();
  }

  onClick("#present", () => present(true));
  onClick("#leave", () => present(false));
  addEventListener(
    "keydown",
    ({ key, defaultPrevented }) => key === "Escape" && !defaultPrevented && present(false),
  );
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));
  lab.watch(["view"], ({ view }, previous) => {
    if (view.present !== previous.view.present && previous.scenario)
      find("#play").focus({ preventScroll: true });
  });
}
