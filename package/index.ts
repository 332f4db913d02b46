import type { Diagnostics, Errors, FluidScenario, Samples, Scenario, Table } from "./types.js";
import start, { addFile, arrayFile, Simulation as Solver, addMesh as storeMesh } from "./wasm/eldg.js";

export type * from "./types.js";

let started: Promise<unknown> | undefined;

/**
 * Loads the solver, once. Only needed to say where `eldg/eldg.wasm` is, when a bundler has moved it;
 * `Simulation.create` and `Simulation.load` otherwise find it beside this module.
 */
export async function initialize(wasm?: URL | string | BufferSource): Promise<void> {
  started ??= read(wasm ?? new URL("./wasm/eldg_bg.wasm", import.meta.url)).then((bytes) =>
    start({ module_or_path: bytes }),
  );
  try {
    await started;
  } catch (error) {
    started = undefined;
    throw error;
  }
}

async function read(wasm: URL | string | BufferSource): Promise<BufferSource> {
  if (typeof wasm !== "string" && !(wasm instanceof URL)) return wasm;
  // Node cannot fetch a file, and an import of its modules would trouble bundlers.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  if (files && String(wasm).startsWith("file:")) return files.readFile(new URL(wasm));
  const response = await fetch(wasm);
  if (!response.ok) throw new Error(`cannot load ${wasm}: HTTP ${response.status}`);
  return response.arrayBuffer();
}

/** Lets a scenario's `mesh` name this Gmsh file. A file that cannot be used throws a `SolverError`. */
export async function addMesh(name: string, file: Uint8Array | ArrayBuffer): Promise<void> {
  await initialize();
  storeMesh(name, new Uint8Array(file));
}

/** Hands a table's contents to the solver, and leaves the name of a file in their place. */
function stored(name: string, table: Table): Table {
  if (typeof table !== "object" || table === null) return table;
  if ("values" in table) {
    const { values, shape = [values.length], ...rest } = table;
    addFile(`${name}.npy`, arrayFile(name, Uint32Array.from(shape), Float64Array.from(values)));
    return { ...rest, file: `${name}.npy` };
  }
  const { bytes, ...rest } = table;
  if (bytes) addFile(table.file, new Uint8Array(bytes));
  return rest;
}

/** One run of a scenario, on the calling thread. Refusals and instabilities throw a `SolverError`. */
export class Simulation {
  #held: Solver | undefined;

  private constructor(solver: unknown) {
    if (!(solver instanceof Solver)) throw new Error("write `await Simulation.create(scenario)`, not `new`");
    this.#held = solver;
  }

  get #solver(): Solver {
    if (!this.#held) throw new Error("this simulation has been freed");
    return this.#held;
  }

  /** Starts from a scenario, a preset's name, the text of a scenario file or a link to the page. */
  static async create(scenario: Scenario | FluidScenario | string): Promise<Simulation> {
    await initialize();
    if (typeof scenario === "string" || !scenario?.data) return new Simulation(new Solver(scenario));
    const tables = Object.entries(scenario.data).map(([name, table]) => [name, stored(name, table)]);
    return new Simulation(new Solver({ ...scenario, data: Object.fromEntries(tables) }));
  }

  /** Resumes from an `.npz` file written by `save`, the page or the command line. */
  static async load(npz: Uint8Array | ArrayBuffer): Promise<Simulation> {
    await initialize();
    return new Simulation(Solver.load(new Uint8Array(npz)));
  }

  get time(): number {
    return this.#solver.time;
  }

  get endTime(): number {
    return this.#solver.endTime;
  }

  get steps(): number {
    return this.#solver.steps;
  }

  get finished(): boolean {
    return this.#solver.finished;
  }

  /** One `[low, high]` a direction. */
  get domain(): [number, number][] {
    return this.#solver.domain;
  }

  /** The name of each field, with the main one first. The methods below read that one, unless `field` names another. */
  get fields(): string[] {
    return this.#solver.fields;
  }

  /** The name of each field that follows from the solution, such as `vx`. A `field` argument may name these too. */
  get derivedFields(): string[] {
    return this.#solver.derivedFields;
  }

  /** What the run has to say about its own reliability. */
  get warnings(): string[] {
    return this.#solver.warnings;
  }

  /** Takes one step, or none once finished. If it throws, the last good state is kept. */
  step(): void {
    this.#solver.step();
  }

  /** Steps to the end time. */
  run(): void {
    this.#solver.run();
  }

  /** Invariants, extremes and errors, at about the cost of a step. */
  diagnostics(field?: string): Diagnostics {
    return this.#solver.diagnostics(field);
  }

  /** By name: `probes.NAME.FIELD`, `integrals.NAME` and `outflux.FIELD.SIDE`. It costs about a step. */
  measurements(): Record<string, number> {
    return this.#solver.measurements();
  }

  /** The errors against the exact solution, or else a traced one (slow); `null` if there is neither. */
  trueErrors(field?: string): Errors | null {
    return this.#solver.trueErrors(field);
  }

  /**
   * The estimated L2 error now, from runs on other meshes (slow); `null` if it could not be confirmed.
   * `warnings` then says why, and also tells of a large error, until the next step.
   */
  estimatedError(field?: string): number | null {
    return this.#solver.estimatedError(field) ?? null;
  }

  /** The solution at the centres of a uniform grid's boxes. `height` is for 2D. Outside a shape it is NaN. */
  sample(width: number, height: number = width, field?: string): Samples {
    return this.#solver.sample(width, height, field);
  }

  /** A colour map in 2D or a curve in 1D, for `putImageData`. */
  image(width: number, height: number, field?: string): ImageData {
    if (!globalThis.ImageData) throw new Error("image() needs a browser's ImageData; use sample() here");
    return this.#solver.image(width, height, field);
  }

  /** The scenario, the time and the coefficients, as an `.npz` file. */
  save(): Uint8Array {
    return this.#solver.save();
  }

  /** Gives the memory back now, rather than when the garbage collector comes. */
  free(): void {
    this.#held?.free();
    this.#held = undefined;
  }
}
