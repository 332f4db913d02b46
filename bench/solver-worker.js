// Times the page's own wasm builds in a worker, where the page runs them too.

self.onmessage = async ({ data: { threads, scenario, builds } }) => {
  try {
    const solvers = new Map();
    for (const build of new Set(builds)) {
      const solver = await import(`${build}/eldg.js`);
      await solver.default();
      if (threads > 1) await solver.initThreadPool(threads);
      solvers.set(build, solver);
    }
    self.postMessage({ runs: builds.map((build) => run(new (solvers.get(build).Simulation)(scenario))) });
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
