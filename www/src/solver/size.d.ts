/** A file's length in bytes: see `vite.config.ts`. */
declare module "*?size" {
  const bytes: number;
  export default bytes;
}
