/** A sandboxed frame drops downloads and new tabs, and does not tell the page. So any frame says what they need. */

import { find, findAll, reveal } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";

const isFramed = window.parent !== window;

function tell(lab: Laboratory, message: string): void {
  const note = document.querySelector<HTMLElement>("dialog[open] .frame-note");
  if (!note) lab.dispatch({ type: "notify", problem: { kind: "input", message } });
  else {
    Object.assign(note, { hidden: false, textContent: message });
    reveal(note);
  }
}

/** Call it when a download has been asked for. */
export function explainDownload(lab: Laboratory): void {
  if (isFramed) tell(lab, "If no file was saved, the sandbox of this frame needs allow-downloads.");
}

export function connectFrame(lab: Laboratory): void {
  if (!isFramed) return;
  find("a[download]").addEventListener("click", () => explainDownload(lab));
  for (const link of findAll<HTMLAnchorElement>("a[target=_blank]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const tab = open(link.href);
      if (tab) tab.opener = null;
      else
        tell(
          lab,
          `If no tab opened, the sandbox of this frame needs allow-popups. The address is ${link.href}`,
        );
    });
  }
}
