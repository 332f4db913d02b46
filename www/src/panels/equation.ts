/** The equation, typeset from the solver's own reading of the formulas. */

import { find, make } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Description } from "../solver/protocol.ts";
import { typeset } from "./typeset.ts";

const { raw } = String;

/** The equation, then what defines it, in falling order of importance. */
function parts({ model, latex: { initial, velocity } }: Description): string[] {
  const plane = (unknown: string, flow: string, ...field: string[]) => [
    raw`${unknown}_t + ∇ \cdot \left(𝐕${unknown}\right) = 0`,
    raw`𝐕 = \left(${flow}\right)`,
    ...field,
    `${unknown}_0 = ${initial}`,
  ];
  const stream = "-Φ_y, Φ_x";
  switch (model) {
    case "vlasov-poisson":
      return [raw`f_t + v\,f_x + E\,f_v = 0`, raw`E_x = ∫ f\,dv - 1`, `f_0 = ${initial}`];
    case "guiding-center":
      return plane("ρ", stream, "-ΔΦ = ρ");
    case "euler":
      return plane("ω", stream, "ΔΦ = ω");
    case "transport":
      return velocity.length === 1
        ? [raw`u_t + \left(Vu\right)_x = 0`, `V = ${velocity[0]}`, `u_0 = ${initial}`]
        : plane("u", velocity.join(raw`,\,`));
  }
}

export function connectEquation(lab: Laboratory): void {
  const line = find("#equation");
  let shown = "";

  /** Leaves out the parts that the line has no room for. Their formulas are in the settings. */
  function fit(): void {
    for (const part of [...line.children].slice(1) as HTMLElement[]) {
      part.hidden = false;
      const [{ right, height }, room] = [part.getBoundingClientRect(), line.getBoundingClientRect()];
      part.hidden = right > room.right || height > room.height;
    }
  }

  new ResizeObserver(fit).observe(line);
  lab.changed.listen(() => {
    const wanted = lab.scenario ? parts(lab.scenario) : [];
    if (wanted.join() === shown) return;
    shown = wanted.join();
    line.replaceChildren(...wanted.map((latex) => make("span", {}, typeset(latex))));
    // Measuring now would lay the whole page out in the task that opens a scenario.
    requestAnimationFrame(fit);
  });
}
