/** See `www/build/opening-builds.ts`. */
declare module "virtual:opening-builds" {
  const builds: { model?: string; presets: string[]; url: string; rest: string }[];
  export default builds;
}
