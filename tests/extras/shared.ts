import { existsSync } from "node:fs";
import { join } from "node:path";

/** Public meshes and reference solutions, which are kept beside the project and not in it. */
export const SHARED: string = join(import.meta.dirname!, "../../../shared");
export const HAS_SHARED: boolean = existsSync(SHARED);

/** A test that reads them. Where they are absent it is skipped, and its name says why. */
export function testWithShared(name: string, fn: () => void | Promise<void>): void {
  Deno.test({ name: HAS_SHARED ? name : `${name} (skipped: there is no ../shared)`, ignore: !HAS_SHARED, fn });
}
