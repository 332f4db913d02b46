/** Shows each `data-when="a !b"` element while condition `a` holds and `b` does not. */

import { find, findAll } from "../dom.ts";
import { hasInflow, isForced, makesShocks, SIDES } from "../solver/protocol.ts";
import { stackedPanels } from "../stage/layout.ts";
import { usualPointer } from "../stage/pointer.ts";
import { shownPlace } from "../state/fields.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { plotsMeasurements } from "../state/measuring.ts";
import { errorsOf, keepsRunning, type State } from "../state/state.ts";
import { studiesWaves } from "../state/waves.ts";

function conditions(state: State): Record<string, boolean | undefined> {
  const { scenario, view, frame, over } = state;
  const side = frame?.sides[0];
  const [embed, present] = [view.embed === "true", view.present === "true"];
  const sliders = embed ? view.embed_sliders === "true" : true;
  const lesson = view.lesson !== "" && (!embed || view.embed_lesson === "true");
  const hasSliders = Boolean(scenario?.parameters.length);
  const place = shownPlace(scenario, view);
  const sides = scenario?.fields[place]?.sides ?? [];
  const [system, fluid] = [scenario?.is_system, Boolean(scenario?.variables.length)];
  const takesValues = !fluid && (scenario?.takes.includes("boundary_value") || place > 0);
  const walls = takesValues && !system && sides.includes("wall");
  const measuring = scenario && plotsMeasurements(scenario, view);
  return {
    [view.mode]: true,
    [scenario?.model ?? "loading"]: true,
    [`${scenario?.domain.length}d`]: true,
    ...Object.fromEntries(scenario?.takes.map((key) => [`takes-${key}`, true]) ?? []),
    triangles: Boolean(scenario?.layout),
    shape: scenario?.layout === "shape",
    "mesh-file": scenario?.layout === "file",
    "has-files": Boolean(scenario?.files.length),
    "has-derived": Boolean(scenario?.derived.length),
    forced: scenario && isForced(scenario),
    textbook: scenario?.degree === null,
    "mixed-race": state.rivals.some(({ degree }) => (degree === null) !== (scenario?.degree === null)),
    waves: studiesWaves(view),
    several: (scenario?.fields.length ?? 0) > 1,
    further: place > 0,
    noise: scenario?.uses_noise,
    inflow: takesValues && sides.some(hasInflow),
    walls,
    system,
    fluid,
    "by-side": scenario?.layout !== "file" && (walls || (takesValues && sides.some(hasInflow))),
    ...Object.fromEntries(
      sides.map((kind, side) => [
        `${SIDES[side]}-${hasInflow(kind) ? "value" : kind}`,
        hasInflow(kind) || walls,
      ]),
    ),
    edited: state.undoable + state.redoable > 0,
    // A finger must choose between painting and scrolling, so the brush stays beside the picture.
    touch: usualPointer() === "touch",
    embed,
    present,
    // Without the header and most of the settings.
    bare: embed || present,
    sliders: sliders && (hasSliders || !(embed || present)),
    lesson,
    // What a view has of its own among the settings, such as the slider of Inside a step.
    "view-settings": lesson || sliders,
    aside: present
      ? lesson || !studiesWaves(view)
      : !embed || lesson || (sliders && (hasSliders || view.mode === "inside")),

    // A conservation law's mesh follows its characteristics, and nothing else.
    follows: scenario?.texts.scheme?.startsWith("eldg") && !makesShocks(scenario) && !scenario.layout,
    "auto-steps": scenario?.texts.cfl === "auto",
    sldg: scenario?.texts.scheme?.startsWith("sldg"),
    split: scenario?.texts.scheme === "sldg-split",
    "there-and-back": scenario?.texts.reverse === "true",
    finished: over && side?.finished,
    traceable: side?.truth === "traced" && !errorsOf(state, 0),
    "may-have-error": side && side.truth !== "unknown" && (view.mode !== "race" || side.truth === "traced"),
    "has-error": Boolean(errorsOf(state, 0)),
    // A link may ask for an error that is not known, and there must be a way back.
    "has-truth": view.show !== "solution" || (side && side.truth !== "unknown"),
    // The estimate is of the end that the run had when it was made.
    "past-estimate": keepsRunning(state) || Number(state.estimate.time) < state.span.end,
    measuring,
    fitting: (measuring || (view.mode === "explore" && view.plots === "true")) && view.fit !== "",
    swallowing: Boolean(frame?.inspection?.step.swallowed.length),
    "has-paths": Boolean(frame?.inspection?.paths),
    tangled: frame?.inspection?.step.tangled,
  };
}

/** Gives a function that moves each borrowed element into a borrower that shows, or else back to its own place. */
function borrowing(): () => void {
  const borrowers = findAll("[data-borrows]");
  const loans = [...new Set(borrowers.map(({ dataset }) => dataset.borrows ?? ""))].map((selector) => {
    const [element, home] = [find(selector), new Comment()];
    element.before(home);
    return { element, home, takers: borrowers.filter(({ dataset }) => dataset.borrows === selector) };
  });
  return () => {
    for (const { element, home, takers } of loans) {
      const taker = takers.find(({ hidden }) => !hidden);
      if (taker && element.parentNode !== taker) taker.append(element);
      else if (!taker && element.parentNode !== home.parentNode) home.after(element);
    }
  };
}

export function connectVisibility(lab: Laboratory): void {
  const lend = borrowing();
  const elements = findAll("[data-when]").map((element) => ({
    element,
    terms: element.dataset.when?.split(" ") ?? [],
  }));

  lab.watch(
    ["scenario", "view", "frame", "over", "traced", "undoable", "redoable", "estimate"],
    (state, previous) => {
      // Between two runs there is no frame, and the buttons that rest on it would flicker.
      if (!state.frame && state.view === previous.view && previous.scenario) return;
      const holds = conditions(state);
      for (const { element, terms } of elements) {
        const shown = terms.every((term) => (term.startsWith("!") ? !holds[term.slice(1)] : holds[term]));
        if (element.hidden === shown) element.hidden = !shown;
        // A stroke ends the true solution, and must not move the picture under the brush.
        if ("keepsRoom" in element.dataset && (shown || !state.frame?.moment.branch))
          element.classList.toggle("has-room", shown);
      }
      lend();
      for (const name of ["embed", "present", "bare", "lesson"]) {
        document.documentElement.classList.toggle(name, Boolean(holds[name]));
      }
    },
  );
  lab.watch(["scenario", "view"], ({ scenario, view }) => {
    document.body.style.setProperty("--panels", String(stackedPanels(scenario, view)));
  });
  lab.watch(["changing", "drawing"], ({ changing, drawing }) => {
    find("#stage").setAttribute("aria-busy", String(changing || drawing));
  });
}
