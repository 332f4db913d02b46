import type * as Wasm from "../../pkg/plain/eldg.js";

export type Bindings = typeof Wasm;
export type { Estimator, Renderer, Simulation, Study } from "../../pkg/plain/eldg.js";
