/** The parts of the page that the first picture does not need. They load once it is on screen. */

import { connectFiles } from "./panels/files.ts";
import { connectFrame } from "./panels/frame.ts";
import { connectGallery } from "./panels/gallery.ts";
import { connectHowItWorks } from "./panels/how-it-works.ts";
import { connectLessons } from "./panels/lessons.ts";
import { connectShare } from "./panels/share.ts";
import type { Laboratory } from "./state/laboratory.ts";

export function connectTheRest(lab: Laboratory): void {
  connectGallery(lab);
  connectLessons(lab);
  connectHowItWorks(lab);
  connectShare(lab);
  connectFiles(lab);
  connectFrame(lab);
}

/** Call it once the solver has come, so that the two do not download it side by side. */
export async function keepForOffline(): Promise<void> {
  try {
    if (import.meta.env.MODE !== "production") return;
    const { active } = await navigator.serviceWorker.register("./service-worker.js");
    active?.postMessage("loaded");
  } catch {
    // Plain http has no service workers, and a private window or a frame may refuse one. The page works without.
  }
}
