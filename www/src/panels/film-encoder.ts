/** The part of Mediabunny that a film needs. It is loaded when the first film is made. */

import { BufferTarget, CanvasSource, Mp4OutputFormat, Output, WebMOutputFormat } from "mediabunny";

const BITS_PER_PIXEL = 0.15;

export async function startEncoding(
  canvas: HTMLCanvasElement,
  codec: "vp9" | "vp8" | "avc",
  frameRate: number,
) {
  const format = codec === "avc" ? new Mp4OutputFormat({ fastStart: "in-memory" }) : new WebMOutputFormat();
  const output = new Output({ format, target: new BufferTarget() });
  const bitrate = Math.round(BITS_PER_PIXEL * canvas.width * canvas.height * frameRate);
  const source = new CanvasSource(canvas, { codec, bitrate });
  output.addVideoTrack(source, { frameRate });
  await output.start();
  let frames = 0;
  return {
    /** Adds what is on the canvas as the next frame. */
    add: () => source.add(frames++ / frameRate, 1 / frameRate),
    async finish(): Promise<ArrayBuffer | undefined> {
      await output.finalize();
      return output.target.buffer ?? undefined;
    },
  };
}
