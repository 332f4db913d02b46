/** The link, its QR code and the code that embeds it. */

import { renderSVG } from "uqr";
import { find, findAll, make, setText, whileOpen } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Moment } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { type View, writeAddress } from "../state/view.ts";

function qrCode(link: string): Element {
  try {
    const code = new DOMParser().parseFromString(
      renderSVG(link, { border: 3 }),
      "image/svg+xml",
    ).documentElement;
    code.setAttribute("role", "img");
    code.setAttribute("aria-label", "QR code of the link");
    return code;
  } catch {
    return make(
      "p",
      { class: "note" },
      "This link is too long for a QR code. Share the scenario file instead.",
    );
  }
}

function momentInLink({ time, origin }: Moment): Partial<View> {
  if (origin) return { time: String(time), between_steps: "true" };
  // The link opens at the first step that reaches its time, so the time is cut short and never rounded up.
  const [digits = "", power = ""] = time.toExponential(16).split("e");
  return { time: String(Number(`${digits.slice(0, 9)}e${power}`)) };
}

export function connectShare(lab: Laboratory): void {
  const dialog = find<HTMLDialogElement>("#share");
  const option = (id: string) => find<HTMLInputElement>(`#${id}`);
  const flag = (id: string) => (option(id).checked ? "true" : "false");
  const plain = { embed: "false", embed_sliders: "false", embed_lesson: "false", present: "false" } as const;
  const link = (changes: Partial<View>) =>
    new URL(
      writeAddress(lab.state.scenario?.link ?? "", { ...lab.state.view, ...plain, ...changes }),
      location.href,
    ).href;

  function update(): undefined {
    const { frame, view } = lab.state;
    const isAtMoment = frame && frame.moment.time > 0 && frame.moment.branch === 0 && !lab.state.playing;
    find("#full-page").setAttribute("href", link(isAtMoment ? momentInLink(frame.moment) : {}));
    if (!dialog.open || !frame) return;
    // A link cannot hold strokes, nor what a slider was earlier in the run.
    option("at-moment").disabled = frame.moment.branch > 0;
    setText(find("#moment-time"), rounded(frame.moment.time, 4));
    const moment = option("at-moment").matches(":checked:enabled") ? momentInLink(frame.moment) : {};
    const hasLesson = option("embed-lesson").checked && view.lesson !== "";
    const embedded = make("iframe", {
      title: document.title,
      width: hasLesson ? "960" : "720",
      height: option("embed-sliders").checked ? "640" : "560",
      style: "border: 0",
    });
    const keeps = {
      embed_sliders: flag("embed-sliders"),
      embed_lesson: hasLesson ? "true" : "false",
    } as const;
    embedded.setAttribute("src", link({ ...moment, embed: "true", ...keeps }));
    if (option("embed-code").value !== embedded.outerHTML) option("embed-code").value = embedded.outerHTML;
    if (option("link").value === link(moment)) return;
    option("link").value = link(moment);
    find("#qr").replaceChildren(qrCode(link(moment)));
  }

  for (const button of findAll("[data-copies]")) {
    button.addEventListener("click", async () => {
      // A title that was just typed is still on its way into the link.
      if (lab.state.changing) await lab.settled();
      const box = option(button.dataset.copies ?? "");
      box.select();
      try {
        await navigator.clipboard.writeText(box.value);
        setText(button, "Copied");
      } catch {
        // Plain http has no clipboard.
        setText(button, "Selected");
      }
      setTimeout(() => setText(button, "Copy"), 1500);
    });
  }

  option("at-moment").addEventListener("change", () => lab.dispatch({ type: "play", playing: false }));
  dialog.addEventListener("change", update);
  find("#offline-copy").hidden = import.meta.env.MODE === "single";
  whileOpen("share", update);
  lab.watch(["scenario", "view"], update);
  lab.watch(
    ["frame", "playing"],
    ({ playing }, previous) => (dialog.open || !(playing && previous.playing)) && update(),
  );
}
