import { InputError } from "../../support/errors.ts";
import { type GmshContents, readElementNodes, type SectionReader } from "./contents.ts";
import type { Cursor } from "./cursor.ts";
import { elementType } from "./element_types.ts";
import { NumberList } from "./number_list.ts";

/** A counted list of tags. Their signs give orientations, which do not matter here. */
function readTags(cursor: Cursor): number[] {
  return cursor.list(cursor.size(), () => Math.abs(cursor.integer()));
}

function readEntities(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  if (binary) cursor.startBinary();
  cursor.list(4, () => cursor.size()).forEach((count, dimension) => {
    for (let index = 0; index < count; index++) {
      const entity = contents.entity(dimension, cursor.integer());
      cursor.skipReals(dimension === 0 ? 3 : 6);
      entity.physicals = [...new Set(readTags(cursor))].filter((physical) => physical !== 0);
      if (dimension > 0) entity.boundary = readTags(cursor);
    }
  });
}

/** Reads the blocks of $Nodes or $Elements, and checks them against the section's total. */
function readBlocks(cursor: Cursor, binary: boolean, readBlock: (dimension: number, tag: number) => number): void {
  if (binary) cursor.startBinary();
  const [blocks, total] = cursor.list(4, () => cursor.size());
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const dimension = cursor.integer();
    if (dimension < 0 || dimension > 3) cursor.fail(`${dimension} cannot be a dimension`);
    found += readBlock(dimension, cursor.integer());
  }
  if (found !== total) cursor.fail(`it announces ${total} entries but holds ${found}`);
}

function readNodes(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  readBlocks(cursor, binary, (dimension, entityTag) => {
    const parameters = cursor.integer() === 0 ? 0 : dimension;
    const tags = new NumberList(), { nodes } = contents.entity(dimension, entityTag);
    for (let remaining = cursor.size(); remaining > 0; remaining--) tags.push(cursor.size());
    for (const tag of tags.values) {
      if (contents.readNode(cursor, tag)) nodes.push(tag);
      cursor.skipReals(parameters);
    }
    return tags.length;
  });
}

function readElements(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  contents.repeatsCells ||= contents.blocks.length > 0;
  readBlocks(cursor, binary, (dimension, entityTag) => {
    const { physicals } = contents.entity(dimension, entityTag);
    const block = {
      type: elementType(cursor.integer()),
      physicals,
      corners: new NumberList(),
      others: new NumberList(),
    };
    const count = cursor.size();
    for (let element = 0; element < count; element++) {
      cursor.size();
      readElementNodes(cursor, block);
    }
    if (count > 0) contents.blocks.push(block);
    return count;
  });
}

function readPeriodic(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  if (binary) cursor.startBinary();
  for (let remaining = cursor.size(); remaining > 0; remaining--) {
    const dimension = cursor.integer(), copy = cursor.integer(), original = cursor.integer();
    const affine = cursor.list(cursor.size(), () => cursor.real());
    if (affine.length !== 0 && affine.length !== 16) cursor.fail(`a matrix has ${affine.length} entries, not 16`);
    const pairs = cursor.list<[number, number]>(cursor.size(), () => [cursor.size(), cursor.size()]);
    contents.links.push({ dimension, copy, original, affine, pairs });
  }
}

function refusePartitions(): never {
  throw new InputError("the mesh is partitioned. Export it without partitions: the solver divides it by itself.");
}

/** The sections of format 4.1. */
export const FORMAT_4_SECTIONS: Readonly<Record<string, SectionReader>> = {
  $Entities: readEntities,
  $PartitionedEntities: refusePartitions,
  $Nodes: readNodes,
  $Elements: readElements,
  $Periodic: readPeriodic,
};
