/** The list of lessons, and the open one's card above the settings. */

import type { View } from "../address.ts";
import { find, make } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import { LESSONS, type Lesson } from "../lessons.ts";

type Name = keyof typeof LESSONS;

function button(
  attributes: Record<string, string>,
  action: () => void,
  ...content: (Node | string)[]
): HTMLElement {
  const element = make("button", { type: "button", ...attributes }, ...content);
  element.addEventListener("click", action);
  return element;
}

export function connectLessons(lab: Laboratory): void {
  const card = find("#lesson");
  const names = Object.keys(LESSONS) as Name[];
  const heading = (name: Name) => `${names.indexOf(name) + 1}. ${LESSONS[name].title}`;
  let shown: View["lesson"] = "";

  function go(fragment: string): void {
    if (location.hash === `#${fragment}`) lab.visit(fragment);
    else location.hash = fragment;
  }

  /** A lesson opens on its problem at rest, so that the prediction comes first. */
  const begin = (name: Name) => go(`${LESSONS[name].opening}&view.paused=true&view.lesson=${name}`);

  function content(name: Name): Node[] {
    const { goal, question, choices, answer, experiments, explanation }: Lesson = LESSONS[name];
    const verdict = make("p", {});
    const options = choices.map((choice, index) => {
      const radio = make("input", { type: "radio", name: "prediction" });
      radio.addEventListener("change", () => {
        verdict.firstChild?.replaceWith(index === answer ? "You predicted it. " : "Not what you predicted. ");
      });
      return make("label", { class: "check" }, radio, choice);
    });
    verdict.append("", make("strong", {}, `${choices[answer]}.`));
    const next = names[names.indexOf(name) + 1];
    const close = button({ "aria-label": "Close the lesson" }, () => lab.setView({ lesson: "" }), "×");
    return [
      make("div", { class: "row" }, make("h2", { tabindex: "-1" }, heading(name)), close),
      make("p", {}, make("strong", {}, "Goal. "), goal),
      make("fieldset", {}, make("legend", {}, make("strong", {}, "Predict. "), question), ...options),
      ...experiments.map(([label, link]) =>
        button(
          { class: "experiment" },
          () => {
            go(`${link}&view.lesson=${name}`);
            // On a phone the card is below the picture.
            find("#stage").scrollIntoView({ block: "nearest" });
          },
          label,
        ),
      ),
      make(
        "details",
        {},
        make("summary", {}, "Explanation"),
        verdict,
        ...explanation.map((text) => make("p", {}, text)),
      ),
      ...(next ? [button({}, () => begin(next), "Next lesson")] : []),
    ];
  }

  for (const name of names) {
    const open = () => {
      find<HTMLDialogElement>("#lessons").close();
      begin(name);
    };
    const words = [make("strong", {}, heading(name)), make("span", { class: "note" }, LESSONS[name].goal)];
    find("#lesson-list").append(make("li", {}, button({}, open, ...words)));
  }

  lab.changed.listen(() => {
    if (lab.view.lesson === shown) return;
    shown = lab.view.lesson;
    card.replaceChildren(...(shown ? content(shown) : []));
    card.querySelector("h2")?.focus();
  });
}
