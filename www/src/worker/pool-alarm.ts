/**
 * Runs in each worker of the thread pool, where `vite.config.ts` puts it, and tells the page of a crash.
 * The worker that owns the pool cannot pass it on, because it is blocked, waiting for the crashed thread.
 */

if (self.name) {
  const raise = (event: Event, cause: unknown) => {
    event.preventDefault();
    new BroadcastChannel(self.name).postMessage(`a thread crashed (${cause})`);
  };
  addEventListener("error", (event) => raise(event, event.message));
  addEventListener("unhandledrejection", (event) => raise(event, event.reason));
}
