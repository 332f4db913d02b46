/** See `www/build/opening-builds.ts`. */
declare module "virtual:opening-builds" {
  const builds: { presets: string[]; url: string }[];
  export default builds;
}
