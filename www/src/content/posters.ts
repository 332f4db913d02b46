/** The picture of each preset, which `www/build/posters.ts` draws. */

const FILES = import.meta.glob<string>("../../pkg/posters/*", { eager: true, import: "default" });

/** Each picture's address, by its preset's name. */
export const POSTERS: ReadonlyMap<string, string> = new Map(
  Object.entries(FILES).map(([path, address]) => [path.replace(/^.*\/|\.\w+$/g, ""), address]),
);
