// Times the page's own wasm builds in a worker, where the page runs them too.

self.onmessage = async ({ data: { threads, scenarios } }) => {
  try {
    const solver = await import(`/www/pkg/${threads > 1 ? "threads" : "plain"}/eldg.js`);
    await solver.default();
    if (threads > 1) await solver.initThreadPool(threads);
    self.postMessage({ runs: scenarios.map((scenario) => run(new solver.Simulation(scenario))) });
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};

function run(simulation) {
  simulation.run();
  const summary = {
    steps: simulation.steps,
    seconds: simulation.seconds,
    errors: simulation.diagnostics().errors,
  };
  simulation.free();
  return summary;
}
