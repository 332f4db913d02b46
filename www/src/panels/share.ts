/** The link, its QR code and the code that embeds it. */

import { writeAddress } from "../address.ts";
import { find, findAll, make, onClick, setText } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";

async function qrCode(link: string): Promise<Element> {
  const { renderSVG } = await import("uqr");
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

export function connectShare(lab: Laboratory): void {
  const link = (embed: "true" | "false") =>
    new URL(writeAddress(lab.link, { ...lab.view, embed }), location.href).href;

  onClick("[data-opens=share]", () =>
    lab.ask(async () => {
      const frame = make("iframe", {
        title: document.title,
        width: "720",
        height: "560",
        style: "border: 0",
      });
      frame.setAttribute("src", link("true"));
      find<HTMLInputElement>("#link").value = link("false");
      find<HTMLInputElement>("#embed-code").value = frame.outerHTML;
      find("#qr").replaceChildren(await qrCode(link("false")));
    }),
  );

  for (const button of findAll("[data-copies]")) {
    button.addEventListener("click", async () => {
      const box = find<HTMLInputElement>(`#${button.dataset.copies}`);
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

  find("#offline-copy").hidden = import.meta.env.MODE === "single";
  lab.changed.listen(() => find("#full-page").setAttribute("href", link("false")));
}
