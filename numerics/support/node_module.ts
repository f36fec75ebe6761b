interface NodeModules {
  "node:buffer": typeof import("node:buffer");
  "node:module": typeof import("node:module");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:url": typeof import("node:url");
  "node:zlib": typeof import("node:zlib");
}

/**
 * One of Node's modules, for a caller that cannot await an import. The first of them, or of the npm packages, starts
 * Deno's layer for Node. That takes a good part of a short run, so no module that every run loads may import one.
 */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  return globalThis.process.getBuiltinModule(name) as NodeModules[Name];
}
