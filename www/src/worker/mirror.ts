import { type Diagnostics, MAX_RACERS, type Moment, type Sides } from "../solver/protocol.ts";
import type { Bindings, Simulation } from "./bindings.ts";

/** A simulation that is never run, but made to hold one side of any moment, so that it can be read. */
export class Mirror {
  private simulation: Simulation | undefined;
  private held: number | undefined;
  private measured: Diagnostics[] | undefined;

  constructor(
    private readonly wasm: Bindings,
    private readonly side: number,
  ) {}

  /** A race's follower is stepped on to the leader's time. */
  of({ id, runs, time }: Moment): Simulation {
    if (this.simulation && this.held === id) return this.simulation;
    const { state, failure } = runs[this.side] ?? runs[0];
    this.held = this.measured = undefined;
    if (this.simulation) this.simulation.restore(state);
    else this.simulation = this.wasm.Simulation.thaw(state);
    if (!failure) this.simulation.stepTo(time);
    this.held = id;
    return this.simulation;
  }

  /** Like `of`, to be read for the field at this place. */
  showing(moment: Moment, field: number): Simulation {
    const simulation = this.of(moment);
    simulation.show(field);
    return simulation;
  }

  /** One entry a field. */
  diagnostics(moment: Moment): Diagnostics[] {
    const simulation = this.of(moment);
    this.measured ??= figuresOf(simulation);
    return this.measured;
  }
}

/** One for each place in a race. */
export const mirrorsFor = (wasm: Bindings) =>
  Array.from({ length: MAX_RACERS }, (_, side) => new Mirror(wasm, side)) as Sides<Mirror>;

export function figuresOf(simulation: Simulation): Diagnostics[] {
  return simulation.fields.map((name) => simulation.diagnostics(name) as Diagnostics);
}
