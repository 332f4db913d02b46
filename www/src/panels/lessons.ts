/** The list of lessons, and the open one's card above the settings. */

import { COURSE, LESSONS, type LessonName as Name } from "../content/lessons.ts";
import { button, find, findAll, make, reveal, setText } from "../dom.ts";
import type { Laboratory } from "../state/laboratory.ts";
import type { State } from "../state/state.ts";
import { DEFAULT_VIEW, surroundings, type View, writeAddress } from "../state/view.ts";
import { card } from "./gallery.ts";
import { note, notesOn } from "./notebook.ts";
import { withTerms } from "./terms.ts";

const NAMES = Object.keys(LESSONS) as Name[];
const heading = (name: Name) => `${NAMES.indexOf(name) + 1}. ${LESSONS[name].title}`;
const paragraph = (lead: string, text: string) => make("p", {}, make("strong", {}, lead), ...withTerms(text));

export function connectLessons(lab: Laboratory): void {
  const panel = find("#lesson");
  let shown: View["lesson"] = "";

  function go(link: string, view: Partial<View>): void {
    const fragment = writeAddress(link, { ...DEFAULT_VIEW, ...surroundings(lab.state.view), ...view });
    if (location.hash === fragment) lab.dispatch({ type: "visit", fragment });
    else location.hash = fragment;
  }

  /** A lesson opens on its problem at rest, so that the prediction comes first. */
  const begin = (name: Name) => go(LESSONS[name].opening, { paused: "true", lesson: name });

  function content(name: Name): Node[] {
    const { goal, terms, question, choices, answer, instructions, experiments, explanation } = LESSONS[name];
    const { prediction, results } = notesOn(name);
    const judgement = new Text();
    const judge = (index: number) => {
      judgement.data = index === answer ? "You predicted it. " : "Not what you predicted. ";
    };
    if (prediction !== undefined) judge(prediction);
    const options = choices.map((choice, index) => {
      const radio = make("input", { type: "radio", name: "prediction" });
      radio.checked = index === prediction;
      radio.addEventListener("change", () => {
        note(name, { prediction: index });
        judge(index);
      });
      return make("label", { class: "check" }, radio, choice);
    });
    const verdict = make("p", {}, judgement, make("strong", {}, `${choices[answer]}.`));
    const trials = experiments.map(({ label, link }, index) => {
      const perform = () => {
        go(link, { lesson: name, experiment: String(index + 1) });
        // On a phone the card is below the picture.
        reveal(find("#stage"));
      };
      return make(
        "div",
        { class: "experiment" },
        button({}, perform, label),
        make("output", {}, results[index] ?? ""),
      );
    });
    const next = NAMES[NAMES.indexOf(name) + 1];
    const leave = () => lab.dispatch({ type: "view", changes: { lesson: "", experiment: "" } });
    const close = button({ "aria-label": "Close the lesson", class: "quiet" }, leave, "×");
    return [
      make("div", { class: "row" }, make("h2", { tabindex: "-1" }, heading(name)), close),
      paragraph("Goal. ", goal),
      paragraph("Terms. ", terms),
      make("fieldset", {}, make("legend", {}, make("strong", {}, "Predict. "), question), ...options),
      paragraph("Try. ", instructions),
      ...trials,
      make(
        "details",
        {},
        make("summary", {}, "Explanation"),
        verdict,
        ...explanation.map((text) => make("p", {}, text)),
      ),
      ...(next ? [button({ class: "next" }, () => begin(next), "Next lesson")] : []),
    ];
  }

  /** Marks the experiment on screen, and notes its result. That stays when the next is run. */
  function record(state: State): void {
    const { view, frame } = state;
    for (const [index, row] of findAll("#lesson .experiment").entries()) {
      const isActive = view.experiment === String(index + 1);
      row.firstElementChild?.setAttribute("aria-current", String(isActive));
      const isUntouched = isActive && shown && frame?.moment.branch === 0;
      const result = isUntouched ? LESSONS[shown as Name].experiments[index]?.result(state) : undefined;
      if (!result || !row.lastElementChild || result === row.lastElementChild.textContent) continue;
      setText(row.lastElementChild, result);
      note(shown, { results: { ...notesOn(shown).results, [index]: result } });
    }
  }

  for (const [part, lessons] of Object.entries(COURSE)) {
    const names = Object.keys(lessons) as Name[];
    const cards = names.map((name) => card(heading(name), LESSONS[name].goal, () => begin(name)));
    find("#lesson-list").append(make("h3", {}, part), make("ul", { class: "cards" }, ...cards));
  }

  lab.watch(["view", "frame", "drawing", "study", "changing"], (state) => {
    if (state.view.lesson !== shown) {
      shown = state.view.lesson;
      panel.replaceChildren(...(shown ? content(shown) : []));
      // An embed must not take the focus from the page that holds it.
      if (state.view.embed === "false") panel.querySelector("h2")?.focus();
    }
    // A study drops its last report as this state is announced.
    if (!lab.state.changing) record(lab.state);
  });
}
