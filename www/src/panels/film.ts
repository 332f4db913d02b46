/** Records the canvas as WebM, from the present state, or from the start if the run is over. */

import { find, onClick } from "../dom.ts";
import type { Laboratory } from "../laboratory.ts";
import type { Stage } from "../stage/stage.ts";

const FORMAT = { mimeType: "video/webm", videoBitsPerSecond: 8e6 };
/** A film holds its last picture this long, which also lets the encoder catch up. */
const TAIL_MS = 1000;
/** A canvas gives the film a frame only when it is drawn on, so a still one is drawn this often. */
const STILL_MS = 200;

/** Gives the function that starts a film. */
export function connectFilm(lab: Laboratory, stage: Stage, deliver: (film: Blob) => void): () => void {
  const stopButton = find("#stop-film");
  let recorder: MediaRecorder | undefined;

  function stop(): void {
    const stopping = recorder;
    recorder = undefined;
    stopButton.hidden = true;
    setTimeout(() => stopping?.stop(), TAIL_MS);
  }

  function record(): void {
    const stream = stage.canvas.captureStream();
    const redrawing = setInterval(() => lab.player.running || stage.draw(), STILL_MS);
    recorder = new MediaRecorder(stream, FORMAT);
    // A short run could be over before the encoder has started.
    recorder.onstart = () => recorder && lab.play(true);
    recorder.ondataavailable = ({ data }) => {
      clearInterval(redrawing);
      for (const track of stream.getTracks()) track.stop();
      deliver(data);
    };
    recorder.start();
    stopButton.hidden = false;
  }

  onClick("#stop-film", stop);
  lab.framed.listen(({ over }) => over && recorder && stop());

  return () => {
    if (!globalThis.MediaRecorder?.isTypeSupported(FORMAT.mimeType)) {
      lab.troubled.emit({ kind: "input", message: "This browser cannot record WebM." });
    } else if (!recorder) {
      if (lab.frame?.over) lab.restart(false);
      lab.play(false);
      lab.ask(async () => record(), "film");
    }
  };
}
