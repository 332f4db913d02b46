/** The buttons under the picture, and the timeline. */

import { find, onClick, setText } from "../dom.ts";
import { rounded } from "../format.ts";
import { LONG_STEP } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { isRunning } from "../state/state.ts";

const STEP_KEYS: Record<string, 1 | -1> = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

/** A tick behind the timeline, where its thumb would stand at this fraction of the run. */
const mark = (fraction: number) =>
  `var(--mark) calc(var(--thumb) / 2 + ${fraction} * (100% - var(--thumb))) 50% / 2px 1rem no-repeat`;

export function connectPlayback(lab: Laboratory): void {
  const timeline = find<HTMLInputElement>("#progress");
  /** The thumb is the user's from the start of a drag until the run has got there. */
  let scrub: "held" | "released" | undefined;

  function toggle(): void {
    const { over, playing } = lab.state;
    lab.dispatch(over ? { type: "restart", playing: true } : { type: "play", playing: !playing });
  }

  onClick("#play", toggle);
  onClick("#back", () => lab.dispatch({ type: "step", by: -1 }));
  onClick("#step", () => lab.dispatch({ type: "step", by: 1 }));
  onClick("#reset", () => lab.dispatch({ type: "restart", playing: isRunning(lab.state) }));
  onClick("#reverse", () => lab.dispatch({ type: "reverse" }));
  onClick("#run-on", () => lab.dispatch({ type: "run-on" }));
  onClick("#more-playback", () => {
    const isOpen = find(".transport").classList.toggle("unfolded");
    find("#more-playback").setAttribute("aria-expanded", String(isOpen));
    setText(find("#more-playback"), isOpen ? "Less" : "More");
  });
  addEventListener("keydown", (event) => {
    const onPicture = [document.body, find("#picture"), timeline].includes(event.target as HTMLElement);
    if (event.key !== " " || !onPicture || lab.state.view.mode === "study") return;
    event.preventDefault();
    toggle();
  });

  timeline.addEventListener("input", () => {
    scrub = "held";
    lab.dispatch({ type: "seek", time: Number(timeline.value) * lab.state.span.end, isExact: true });
  });
  for (const type of ["change", "pointerup", "pointercancel", "blur"]) {
    timeline.addEventListener(type, () => {
      scrub &&= "released";
      update();
    });
  }
  timeline.addEventListener("keydown", (event) => {
    const by = STEP_KEYS[event.key];
    if (!by) return;
    event.preventDefault();
    lab.dispatch({ type: "step", by });
  });

  function update(): void {
    const { frame, span, over, changing, drawing } = lab.state;
    setText(find("#play"), isRunning(lab.state) ? "Pause" : over ? "Replay" : "Play");
    if (scrub === "released" && !changing && !drawing) scrub = undefined;
    if (!frame) return;
    const share = (time: number) => (span.end > 0 ? time / span.end : 1);
    if (!scrub) timeline.value = String(share(frame.moment.time));
    timeline.setAttribute(
      "aria-valuetext",
      `t = ${rounded(frame.moment.time, 4)} of ${rounded(span.end, 4)}`,
    );
    timeline.style.setProperty("--shown", `${100 * share(frame.moment.time)}%`);
    timeline.style.setProperty("--reached", `${100 * share(span.reached)}%`);
  }
  lab.watch(["history", "span"], ({ history, span }) => {
    // Only the ends of long steps are marked. The others are too close to tell apart.
    const isLong = (at: number) =>
      Number(history[at]?.time) - Number(history[at - 1]?.time) > LONG_STEP * span.end;
    const marks = history
      .filter((_, at) => isLong(at) || isLong(at + 1))
      .map(({ time }) => mark(time / span.end));
    timeline.style.setProperty("--steps", marks.join(", ") || "none");
  });
  lab.watch(["frame", "playing", "over", "changing", "drawing"], update);
}
