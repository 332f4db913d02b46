/** The presets: a list to choose from, and a gallery whose pictures the solver makes when it is first opened. */

import { context, find, make, onClick } from "../dom.ts";
import { presetTitle } from "../format.ts";
import type { Laboratory } from "../laboratory.ts";
import { Job } from "../solver/job.ts";
import type { Preset } from "../solver/protocol.ts";

const FAMILIES = {
  "vlasov-poisson": "Vlasov–Poisson",
  "guiding-center": "Guiding centre",
  euler: "2D Euler",
};

const family = ({ model, dimensions }: Preset) =>
  model === "transport" ? `${dimensions}D transport` : FAMILIES[model];

export function connectGallery(lab: Laboratory): void {
  const select = find<HTMLSelectElement>("#preset");
  const dialog = find<HTMLDialogElement>("#gallery");
  const undrawn = new Map<string, HTMLCanvasElement>();
  let drawing: Job | undefined;

  function add(preset: Preset): void {
    const { name, summary } = preset;
    const label = family(preset);
    if (select.lastElementChild?.getAttribute("label") !== label) select.append(make("optgroup", { label }));
    select.lastElementChild?.append(new Option(presetTitle(name), name));

    const canvas = make("canvas", { width: "1", height: "1" });
    const words = [make("strong", {}, presetTitle(name)), make("span", { class: "note" }, summary)];
    const card = make("button", { type: "button", "data-preset": name }, canvas, ...words);
    card.addEventListener("click", () => {
      dialog.close();
      lab.load(name);
    });
    find("#presets").append(make("li", {}, card));
    undrawn.set(name, canvas);
  }

  function drawThumbnails(): void {
    if (drawing || !undrawn.size || !dialog.open) return;
    drawing = new Job(async (solver) => {
      for (const [name, canvas] of undrawn) {
        const image = await solver.call("thumbnail", name);
        Object.assign(canvas, { width: image.width, height: image.height });
        context(canvas).putImageData(image, 0, 0);
        undrawn.delete(name);
      }
    }, 1);
    void drawing.done.then((problem) => problem && lab.troubled.emit(problem));
  }

  function showChoice(): void {
    const preset = lab.scenario?.preset;
    select.value = preset && !preset.edited ? preset.name : "";
  }

  select.append(make("option", { value: "", hidden: "" }, "Your own problem"));
  select.addEventListener("change", () => lab.load(select.value));
  onClick("[data-opens=gallery]", drawThumbnails);
  dialog.addEventListener("close", () => {
    drawing?.cancel();
    drawing = undefined;
  });
  lab.changed.listen(showChoice);
  lab.ask(async (solver) => {
    for (const preset of await solver.call("presets")) add(preset);
    showChoice();
    drawThumbnails();
  });
}
