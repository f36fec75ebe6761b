import { whole } from "../../verify/markdown.ts";
import type { KernelRequest, ProductTime } from "../kernel_timer.ts";
import type { Part } from "../part.ts";
import { denoArguments } from "../solver.ts";
import { figure, percent } from "../text.ts";
import { execute, median, timed } from "../timing.ts";

/** The sparse products beside the rate at which one thread streams memory. */
export const bandwidth: Part<{ request: KernelRequest; products: ProductTime[] }> = {
  about: "the sparse products against the memory-bandwidth limit",
  async measure({ repeats, quick }) {
    const request = quick
      ? { streamLength: 2 ** 18, sizes: [12], sampleSeconds: 0.001, samples: repeats }
      : { streamLength: 2 ** 25, sizes: [48, 198, 996], sampleSeconds: 0.05, samples: 2 * repeats - 1 };
    const args = denoArguments("bench/kernel_timer.ts", JSON.stringify(request));
    const { stdout } = await timed("The kernel timer", () => execute(Deno.execPath(), args));
    return { request, products: JSON.parse(stdout) };
  },
  report({ request, products }) {
    const limit = median(products.map(({ streamRate }) => streamRate));
    const largest = Math.max(...products.map(({ nodes }) => nodes));
    const spread = (shared: boolean): string => {
      const shares = products.filter(({ nodes, sharedRows }) => nodes === largest && sharedRows === shared)
        .map(({ bytes, seconds, streamRate }) => bytes / seconds / streamRate);
      return `${percent(Math.min(...shares))} to ${percent(Math.max(...shares))}`;
    };
    return {
      brief: [
        `One thread streams ${figure(limit / 1e9)} GB/s. On ${whole(largest)} nodes the products reach ${
          spread(false)
        } of that ` +
        `on an unstructured mesh, and ${spread(true)} on a regular one, where they move less.`,
      ],
      blocks: [
        `One thread streams ${figure(limit / 1e9)} GB/s through two arrays of ` +
        `${figure(8 * request.streamLength / 1e6)} MB. Each row is compared with the rate measured in turns with it.`,
        [
          ["Product", "Degree", "Rows", "Nodes", "MB", "Bytes a node", "ns a node", "GB/s", "Of the streaming rate"],
          ...products.map(({ name, degree, sharedRows, nodes, bytes, seconds, streamRate }) => [
            name,
            `P${degree}`,
            sharedRows ? "shared" : "own",
            whole(nodes),
            ...[bytes / 1e6, bytes / nodes, 1e9 * seconds / nodes, bytes / seconds / 1e9].map(figure),
            percent(bytes / seconds / streamRate),
          ]),
        ],
      ],
    };
  },
};
