/** Makes a film frame by frame, at even steps of simulated time. So it is the same however busy the machine is. */

import { find, make, onClick } from "../dom.ts";
import { playingSeconds } from "../run/player.ts";
import { asProblem, type Pair } from "../solver/protocol.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { drawSlide } from "./slide.ts";

/** In order of preference. `probe` is a profile of the codec that covers the largest film. */
const FORMATS = [
  { codec: "vp9", probe: "vp09.00.40.08", ending: ".webm" },
  { codec: "vp8", probe: "vp8", ending: ".webm" },
  { codec: "avc", probe: "avc1.640028", ending: ".mp4" },
] as const;
const FRAME_RATE = 25;
const MAX_FRAMES = 60 * FRAME_RATE;
/** A film holds its last picture for half a second. */
const TAIL_FRAMES = 12;
const LARGEST: Pair = [1920, 1080];

/** Asked only when a film is wanted: the question starts the browser's media library, which can crash WebKitGTK. */
async function usableFormat() {
  const [width, height] = LARGEST;
  for (const format of FORMATS) {
    const answer = globalThis.VideoEncoder?.isConfigSupported({ codec: format.probe, width, height });
    if ((await answer?.catch(() => undefined))?.supported) return format;
  }
  return undefined;
}

/** Gives the function that makes a film: from the present moment, or from the start if the run is over. */
export function connectFilm(
  lab: Laboratory,
  deliver: (ending: string, film: ArrayBuffer | undefined) => void,
) {
  const [dialog, progress] = [
    find<HTMLDialogElement>("#filming"),
    find<HTMLProgressElement>("#filming progress"),
  ];

  onClick("#stop-film", () => dialog.close());

  /** The times of the frames. The last is the run's end. */
  function schedule(): number[] {
    const { frame, span, view } = lab.state;
    if (!frame) return [];
    const from = frame.moment.time < span.end && !lab.state.over ? frame.moment.time : span.start;
    const laps = (span.end - from) / frame.moment.lap;
    const seconds = (laps * playingSeconds(frame.moment)) / (Number(view.speed) || 4);
    const count = Math.min(Math.ceil(seconds * FRAME_RATE) || 1, MAX_FRAMES);
    return [...Array.from({ length: count }, (_, at) => from + (at / count) * (span.end - from)), span.end];
  }

  async function film(size: Pair, isLight: boolean): Promise<void> {
    const { codec, ending } = (await usableFormat()) ?? {};
    if (!codec || !ending)
      throw new Error(
        isSecureContext ? "this browser has no video encoder" : "a browser encodes video only over https",
      );
    const shrink = Math.min(1, Math.sqrt((LARGEST[0] * LARGEST[1]) / (size[0] * size[1])));
    const [width, height] = size.map((side) => String(2 * Math.round((shrink * side) / 2))) as [
      string,
      string,
    ];
    const canvas = make("canvas", { width, height });
    lab.dispatch({ type: "play", playing: false });
    const encoder = await (await import("./film-encoder.ts")).startEncoding(canvas, codec, FRAME_RATE);
    await lab.settled();

    const [times, { run }] = [schedule(), lab.state];
    for (const [index, time] of times.entries()) {
      lab.dispatch({ type: "seek", time, isExact: true });
      await lab.settled();
      if (lab.state.run !== run) throw new Error("another run was opened meanwhile");
      if (!(await drawSlide(lab, canvas, isLight, true))) throw new Error("a frame could not be drawn");
      await encoder.add();
      progress.value = (index + 1) / times.length;
      if (!dialog.open || lab.state.over) break;
    }
    for (let frame = 0; frame < TAIL_FRAMES; frame++) await encoder.add();
    deliver(ending, await encoder.finish());
  }

  return async (size: Pair, isLight: boolean) => {
    progress.value = 0;
    dialog.showModal();
    await film(size, isLight).catch((thrown) => {
      const message = `No film was made: ${asProblem(thrown).message}.`;
      lab.dispatch({ type: "notify", problem: { kind: "input", message } });
    });
    dialog.close();
  };
}
