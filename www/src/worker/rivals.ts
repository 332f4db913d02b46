/** Opens the racers after the first. */

import { asProblem, type Edit, type Reading, unknownsOf } from "../solver/protocol.ts";
import { RIVALS } from "../state/view.ts";
import type { Bindings, Simulation } from "./bindings.ts";

const sets = (edits: Edit[], key: string) => edits.some(([edited]) => edited === key);

/** A textbook scheme takes no DG limiter, so it does not inherit the first racer's. */
function withUsableLimiter(wasm: Bindings, first: Reading, edits: Edit[]): Edit[] {
  try {
    wasm.describe(first.link, edits);
    return edits;
  } catch (thrown) {
    if (asProblem(thrown).key !== "limiter" || sets(edits, "limiter")) throw thrown;
    return [...edits, ["limiter", "none"]];
  }
}

function withEqualUnknowns(wasm: Bindings, first: Reading, edits: Edit[]): Edit[] {
  if (sets(edits, "cells") || !("cells" in JSON.parse(first.json))) return edits;
  // The rival has no triangles to count yet, and both counts go as the squares of their cells.
  const ratio = unknownsOf({ ...first, triangles: null }) / unknownsOf(wasm.describe(first.link, edits));
  const cells = first.cells.map((along) =>
    Math.max(1, Math.round(along * ratio ** (1 / first.cells.length))),
  );
  return [...edits, ["cells", JSON.stringify(cells)]];
}

/** A refusal names the racer, and has the key of the racer's own box. */
export function openRival(
  wasm: Bindings,
  first: Reading,
  place: number,
  edits: Edit[],
  equalUnknowns: boolean,
): Simulation {
  try {
    const usable = withUsableLimiter(wasm, first, edits);
    return wasm.Simulation.open(first.link, equalUnknowns ? withEqualUnknowns(wasm, first, usable) : usable);
  } catch (thrown) {
    const problem = asProblem(thrown);
    throw {
      ...problem,
      key: `${RIVALS[place]}.${problem.key}`,
      message: `Racer ${place + 2}: ${problem.message}`,
    };
  }
}
