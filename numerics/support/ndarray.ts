// @ts-types="@types/ndarray"
import type { Data, NdArray } from "ndarray";
import { nodeModule } from "./node_module.ts";

let create: typeof ndarray | undefined;

/** A view of `data` from the package `ndarray`, which is loaded for the first one. */
export function ndarray<Items extends Data>(data: Items, shape: number[], stride?: number[]): NdArray<Items> {
  create ??= nodeModule("node:module").createRequire(import.meta.url)("ndarray");
  return create!(data, shape, stride);
}
