/** Slow work that has a worker to itself: see `solver/job.ts`. */

import type {
  Description,
  Drawing,
  Errors,
  Estimate,
  FrameRequest,
  Moment,
  Report,
  StudyKind,
} from "../solver/protocol.ts";
import type { Bindings, Estimator, Study } from "./bindings.ts";
import { type Mirror, mirrorsFor } from "./mirror.ts";
import { Stepper } from "./stepper.ts";
import { Viewer } from "./viewer.ts";

/** A study or an estimate reports its progress this often. */
const SLICE_SECONDS = 0.1;

export class Jobs {
  private readonly mirrors: Mirror[];
  private readonly stepper: Stepper;
  private readonly viewer: Viewer;
  private estimator: Estimator | undefined;
  private study: Study | undefined;

  constructor(private readonly wasm: Bindings) {
    this.mirrors = mirrorsFor(wasm);
    this.stepper = new Stepper(wasm);
    this.viewer = new Viewer(wasm);
  }

  /** Each side's error, by tracing characteristics if need be. */
  trueErrors(moment: Moment, field: number): (Errors | null)[] {
    return this.mirrors
      .slice(0, moment.runs.length)
      .map((mirror) => mirror.showing(moment, field).trueErrors());
  }

  /** A small run, drawn at its start or at its end. */
  async sketch(
    link: string,
    atEnd: boolean,
    request: FrameRequest,
  ): Promise<Drawing & { scenario: Description; failed: boolean }> {
    let [[scenario], moment] = this.stepper.open(link, []);
    while (atEnd && !moment.over) {
      moment = this.stepper.advance({ index: Infinity, time: Infinity }).latest ?? moment;
    }
    return {
      ...(await this.viewer.draw(moment, request)),
      scenario,
      failed: Boolean(moment.runs[0].failure),
    };
  }

  startEstimate(state: Uint8Array): void {
    this.estimator = new this.wasm.Estimator(state);
  }

  advanceEstimate(): { estimate: Estimate | null; progress: number } {
    if (!this.estimator) throw new Error("no estimate was started");
    return this.estimator.advance(SLICE_SECONDS);
  }

  startStudy(link: string, kind: StudyKind, values: string[]): void {
    this.study = new this.wasm.Study(link, kind === "cfl", values);
  }

  advanceStudy(): { report: Report; progress: number; finished: boolean } {
    if (!this.study) throw new Error("no study was started");
    return this.study.advance(SLICE_SECONDS);
  }
}
