import { InputError } from "../../support/errors.ts";
import { type ElementBlock, type GmshContents, readElementNodes, type SectionReader } from "./contents.ts";
import type { Cursor } from "./cursor.ts";
import { elementType } from "./element_types.ts";
import { NumberList } from "./number_list.ts";

function readNodes(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  const count = cursor.size();
  if (binary) cursor.startBinary();
  for (let node = 0; node < count; node++) contents.readNode(cursor, cursor.size());
}

function readElements(cursor: Cursor, contents: GmshContents, binary: boolean): void {
  const blocks = new Map<string, ElementBlock>();
  function readTagsAndNodes(typeNumber: number, tagCount: number): void {
    const [physical = 0] = cursor.list(tagCount, () => Math.abs(cursor.integer()));
    const key = `${typeNumber} ${physical}`;
    if (!blocks.has(key)) {
      blocks.set(key, {
        type: elementType(typeNumber),
        physicals: physical === 0 ? [] : [physical],
        corners: new NumberList(),
        others: new NumberList(),
      });
      contents.blocks.push(blocks.get(key)!);
    }
    readElementNodes(cursor, blocks.get(key)!);
  }

  contents.repeatsCells = true;
  let remaining = cursor.size();
  if (binary) cursor.startBinary();
  while (remaining > 0) {
    if (binary) {
      const typeNumber = cursor.integer(), count = cursor.size(), tagCount = cursor.size();
      if (count === 0 || count > remaining) cursor.fail(`a block claims ${count} of the last ${remaining} elements`);
      for (let element = 0; element < count; element++) {
        cursor.size();
        readTagsAndNodes(typeNumber, tagCount);
      }
      remaining -= count;
    } else {
      cursor.size();
      readTagsAndNodes(cursor.integer(), cursor.size());
      remaining--;
    }
  }
}

/** This section is text even in a binary file. */
function readPeriodic(cursor: Cursor, contents: GmshContents): void {
  for (let remaining = cursor.size(); remaining > 0; remaining--) {
    contents.links.push({
      dimension: cursor.size(),
      copy: cursor.integer(),
      original: cursor.integer(),
      affine: cursor.accept("Affine") ? cursor.list(16, () => cursor.real()) : [],
      pairs: cursor.list(cursor.size(), () => [cursor.size(), cursor.size()]),
    });
  }
}

function refuseParametricNodes(): never {
  throw new InputError("format 2.2 with parametric nodes is not supported. Export it with Mesh.SaveParametric = 0.");
}

/** The sections of format 2.2. */
export const FORMAT_2_SECTIONS: Readonly<Record<string, SectionReader>> = {
  $Nodes: readNodes,
  $ParametricNodes: refuseParametricNodes,
  $Elements: readElements,
  $Periodic: readPeriodic,
};
