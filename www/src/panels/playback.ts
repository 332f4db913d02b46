/** The buttons under the picture. */

import { find, onClick, setText } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";

export function connectPlayback(lab: Laboratory): void {
  const { player } = lab;
  const toggle = () => (lab.frame?.over ? lab.restart(true) : lab.play(!player.wanted));
  const carryOn = (method: "reverse" | "runOn") => () =>
    lab.alter(async (solver) => {
      await solver.call(method);
      lab.play(true);
    });

  onClick("#play", toggle);
  onClick("#step", () => {
    player.step();
    lab.changed.emit();
  });
  onClick("#reset", () => lab.restart(player.running));
  onClick("#reverse", carryOn("reverse"));
  onClick("#run-on", carryOn("runOn"));
  addEventListener("keydown", (event) => {
    const onPicture = event.target === document.body || event.target === find("#picture");
    if (event.key !== " " || !onPicture || lab.view.mode === "study") return;
    event.preventDefault();
    toggle();
  });

  const label = () => setText(find("#play"), player.running ? "Pause" : lab.frame?.over ? "Replay" : "Play");
  lab.changed.listen(label);
  lab.framed.listen(({ sides: [{ diagnostics, endTime }] }) => {
    label();
    find<HTMLProgressElement>("#progress").value = endTime > 0 ? diagnostics.time / endTime : 1;
  });
}
