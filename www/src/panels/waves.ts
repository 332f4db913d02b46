/** The controls of the study of waves. */

import { find, onClick, setOutputs, setText } from "../dom.ts";
import { rounded } from "../format.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { runWave, waveCfl } from "../state/waves.ts";

/** The slider reaches this many times the stability limit, or this CFL number if there is none. */
const REACH = { overLimit: 1.5, withoutLimit: 5 };

export function connectWaves(lab: Laboratory): void {
  const slider = find<HTMLInputElement>("#wave-cfl");
  slider.addEventListener("input", () => lab.dispatch({ type: "view", changes: { wave_cfl: slider.value } }));
  onClick("#run-wave", () => {
    const { scenario, view } = lab.state;
    if (scenario) lab.dispatch(runWave(scenario, view, Math.PI / 4));
  });

  lab.watch(["frame", "changing"], ({ frame, scenario, view, changing }) => {
    const analysis = frame?.waves;
    if (!scenario || !analysis) return;
    const isRefused = typeof analysis === "string";
    setText(find("#wave-refusal"), isRefused ? analysis : "");
    setOutputs({
      wave_limit: isRefused ? "–" : typeof analysis.limit === "number" ? rounded(analysis.limit) : "any",
    });
    const cfl = waveCfl(scenario, view);
    find('[data-view="wave_cfl"]').setAttribute("placeholder", view.wave_cfl ? "" : String(cfl));
    if (!isRefused)
      slider.max = rounded(analysis.limit ? REACH.overLimit * analysis.limit : REACH.withoutLimit, 2);
    if (!changing) slider.value = String(cfl);
  });
}
