// The flags of the JavaScript engine that the launcher starts the solver with. None of them changes a result.
const FLAGS = [
  "no-wasm-bounds-checks",
  // Deno caches a module's code before it runs, so only with this does the cache hold its functions.
  "no-lazy",
  // Room for a system's flux inside the loop over the nodes.
  "max-inlined-bytecode-size=1000",
  "max-inlined-bytecode-size-cumulative=1200",
  // The best compiler is slow and takes a core from the threads, so it is kept for code that runs at every node.
  "invocation-count-for-turbofan=200000",
  // Set-up makes many small objects.
  "min-semi-space-size=16",
];

/** As an argument of Deno. */
export const ENGINE_FLAGS = `--v8-flags=${FLAGS.map((flag) => `--${flag}`).join()}`;
