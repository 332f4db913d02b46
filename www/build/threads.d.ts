/** Stands in for the threaded solver's bindings until they are built, so that `make test` can check types without them. */
declare module "*/pkg/threads/eldg.js" {
  export default function initialize(options: {
    module_or_path: WebAssembly.Module;
    memory: WebAssembly.Memory;
  }): Promise<unknown>;
  export function initThreadPool(threads: number): Promise<unknown>;
}
