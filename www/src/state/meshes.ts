/** Meshes from files. A link or a scenario holds only a mesh's name, so the file must be given to the page too. */

import type { Workers } from "../run/workers.ts";
import { Remote } from "../solver/client.ts";
import { asProblem, type Description } from "../solver/protocol.ts";
import type { State } from "./state.ts";

export const isMesh = (name: string, file: Uint8Array) =>
  /\.msh$/i.test(name) || new TextDecoder().decode(file.subarray(0, 64)).includes("$MeshFormat");

/** A browser does not reveal a dropped file's folder. */
const baseName = (path: string) => path.replace(/^.*[/\\]/, "");

/** Gives a Gmsh file, or the mesh in a saved state, to every worker from now on. A damaged one is refused. */
export async function storeMesh({ stepper }: Workers, path: string, file: Uint8Array): Promise<void> {
  const [name, known] = [baseName(path), Remote.meshes.get(baseName(path))];
  if (known?.length === file.length && known.every((byte, at) => byte === file[at])) return;
  await stepper.addMesh(name, file);
  Remote.meshes.set(name, file);
}

/** The file that a scenario's `mesh` names now. A file with other contents may take the name later. */
export const meshOf = ({ texts }: Description) => Remote.meshes.get(baseName(texts.mesh ?? ""));

/** Makes the scenario's `mesh` name the file that it was opened with. */
export function reinstateMesh({ scenario, mesh }: Pick<State, "scenario" | "mesh">): void {
  if (scenario?.texts.mesh && mesh) Remote.meshes.set(baseName(scenario.texts.mesh), mesh);
}

/** Whether a problem was refused for lack of its mesh's file. */
export const lacksMesh = (thrown: unknown) => asProblem(thrown).key === "mesh";

/** The least that runs on any mesh. */
export const stillOn = (mesh: string) => JSON.stringify({ mesh, velocity: [0, 0], initial: "0" });

/** The same, with a spot of dye in the middle. */
export function withSpot({ domain }: Description): string {
  const [x = [0, 1], y = [0, 1]] = domain;
  const short = (value: number) => Number(value.toPrecision(3));
  const offset = (name: string, [low, high]: [number, number]) =>
    `(${name} - ${short((low + high) / 2)})^2`.replace("- -", "+ ");
  return `exp(-(${offset("x", x)} + ${offset("y", y)})/${short(Math.min(x[1] - x[0], y[1] - y[0]) / 4)}^2)`;
}
