/** Records the canvas, from the present state, or from the start if the run is over. */

import { find, onClick, setText } from "../dom.ts";
import type { Stage } from "../stage/stage.ts";
import type { Laboratory } from "../state/laboratory.ts";
import { isRunning } from "../state/state.ts";

/** Safari before 18.4 records only the second. */
const FORMATS = [
  { mimeType: "video/webm", name: "WebM", ending: ".webm" },
  { mimeType: "video/mp4", name: "MP4", ending: ".mp4" },
];
const BITS_PER_SECOND = 8e6;
/** A film holds its last picture this long, which also lets the encoder catch up. */
const TAIL_MS = 1000;
/** A canvas gives the film a frame only when it is drawn on, so a still one is drawn this often. */
const STILL_MS = 200;

/** Gives the function that starts a film. */
export function connectFilm(lab: Laboratory, stage: Stage, deliver: (ending: string, film: Blob) => void) {
  const stopButton = find("#stop-film");
  const format = FORMATS.find(({ mimeType }) => globalThis.MediaRecorder?.isTypeSupported(mimeType));
  let recorder: MediaRecorder | undefined;

  function stop(): void {
    const stopping = recorder;
    recorder = undefined;
    stopButton.hidden = true;
    setTimeout(() => stopping?.stop(), TAIL_MS);
  }

  function record({ mimeType, ending }: (typeof FORMATS)[number]): void {
    const stream = stage.canvas.captureStream();
    const redrawing = setInterval(() => isRunning(lab.state) || stage.draw(), STILL_MS);
    recorder = new MediaRecorder(stream, { mimeType, videoBitsPerSecond: BITS_PER_SECOND });
    // A short run could be over before the encoder has started.
    recorder.onstart = () => recorder && lab.dispatch({ type: "play", playing: true });
    recorder.ondataavailable = ({ data }) => {
      clearInterval(redrawing);
      for (const track of stream.getTracks()) track.stop();
      deliver(ending, data);
    };
    recorder.start();
    stopButton.hidden = false;
  }

  if (format) setText(find("[data-saves=film]"), `Film of the run (${format.name})`);
  onClick("#stop-film", stop);
  lab.watch(["over"], ({ over }) => over && recorder && stop());

  return async () => {
    if (!format) {
      lab.dispatch({
        type: "notify",
        problem: { kind: "input", message: "This browser cannot record a film." },
      });
    } else if (!recorder) {
      const { over, span } = lab.state;
      lab.dispatch(over ? { type: "seek", time: span.start } : { type: "play", playing: false });
      await lab.settled();
      if (!recorder) record(format);
    }
  };
}
