// Compiles the sources into dist/ for the npm package. npm runs it before packing, and when installing from git.
import { execSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";

// The compiler is fetched here and is no dependency, because Deno would download it for every checkout.
const TYPESCRIPT = "typescript@7.1.2";

rmSync("dist", { recursive: true, force: true });
execSync(`npx --yes --package ${TYPESCRIPT} tsc --project bin/tsconfig.package.json`, { stdio: "inherit" });
cpSync("cli/templates", "dist/cli/templates", { recursive: true });
writeFileSync("dist/imports.json", JSON.stringify({ imports: { alfven: "./mod.js" } }));
