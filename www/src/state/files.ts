/** Meshes and tables from files. A link or a scenario holds only their names, so the page must be given the files too. */

import { context } from "../dom.ts";
import type { Workers } from "../run/workers.ts";
import { Remote } from "../solver/client.ts";
import { asProblem, type Description } from "../solver/protocol.ts";

export interface GivenFile {
  name: string;
  bytes: Uint8Array;
}

/** A `problem` is a scenario file, or else a file of no known kind. */
export type FileKind = "problem" | "state" | "mesh" | "table" | "image";

/** By name. Files with other contents may take these names later. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** A larger image is scaled down, since no mesh in the page could resolve it. */
const MAX_IMAGE_SIDE = 1024;

export async function kindOf({ stepper }: Workers, { name, bytes }: GivenFile): Promise<FileKind> {
  const start = new TextDecoder().decode(bytes.subarray(0, 64));
  if (/\.msh$/i.test(name) || start.includes("$MeshFormat")) return "mesh";
  if (/\.(png|jpe?g)$/i.test(name)) return "image";
  if (/\.(npy|csv|tsv|dat|xlsx?|ods)$/i.test(name)) return "table";
  // A zip archive opens with these letters.
  if (start.startsWith("PK")) return (await stepper.call("holdsOnlyArrays", bytes)) ? "table" : "state";
  return /\.txt$/i.test(name) && !new TextDecoder().decode(bytes).includes("{") ? "table" : "problem";
}

/** An image's brightness, as the array that the solver takes in its place. */
async function decoded({ stepper }: Workers, { name, bytes }: GivenFile): Promise<Uint8Array> {
  const image = await createImageBitmap(new Blob([bytes as BlobPart])).catch(() => {
    throw { kind: "input", message: `${name}: the image is truncated or damaged.` };
  });
  const shrink = Math.min(1, MAX_IMAGE_SIDE / Math.max(image.width, image.height));
  const [width = 1, height = 1] = [image.width, image.height].map((side) => Math.ceil(side * shrink));
  const pen = context(Object.assign(document.createElement("canvas"), { width, height }));
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, width, height);
  return stepper.call("imageFile", new Uint8Array(pen.getImageData(0, 0, width, height).data.buffer), width);
}

/** Gives a file to every worker from now on. A damaged mesh or image is refused, and a table once it is used. */
export async function storeFile(workers: Workers, file: GivenFile, kind: FileKind): Promise<void> {
  const [known, bytes] = [
    Remote.files.get(file.name),
    kind === "image" ? await decoded(workers, file) : file.bytes,
  ];
  if (known?.length === bytes.length && known.every((byte, at) => byte === bytes[at])) return;
  await workers.stepper.addFile(file.name, bytes, kind === "mesh");
  Remote.files.set(file.name, bytes);
}

/** The files that a scenario names, as they are now. */
export const filesOf = ({ files }: Description): Files =>
  new Map([...Remote.files].filter(([name]) => files.includes(name)));

/** Makes these names stand for these files again. */
export function reinstate(files: Files): void {
  for (const [name, bytes] of files) Remote.files.set(name, bytes);
}

/** Whether a problem was refused for the lack of a file, or for a fault in one. */
export const lacksFile = (thrown: unknown) => /^(mesh$|data\.)/.test(asProblem(thrown).key ?? "");
