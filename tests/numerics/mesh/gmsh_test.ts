import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { InputError } from "../../../numerics/support/errors.ts";
import { gmshFile } from "../../../numerics/mesh/gmsh/gmsh_file.ts";
import { parseGmsh } from "../../../numerics/mesh/gmsh/parse.ts";
import type { Mesh } from "../../../numerics/mesh/mesh.ts";
import { meshQuality } from "../../../numerics/mesh/quality.ts";
import { latin1, mutationsOf, utf16 } from "../../driver/tables/mutations.ts";
import { assertClose, boundarySizes, openFacetCount } from "./mesh_checks.ts";

const FIXTURES = join(import.meta.dirname!, "fixtures");
const CHANNELS = ["2.2", "2.2-binary", "4.1", "4.1-binary"].map((format) => `channel-${format}.msh`);
const bytesOf = (name: string): Uint8Array => Deno.readFileSync(join(FIXTURES, name));
const textOf = (name: string): string => new TextDecoder().decode(bytesOf(name));
const parse = (text: string): Mesh => parseGmsh(new TextEncoder().encode(text), "test.msh");

/** A 2.2 file. Nodes are "tag x y z", elements "type physical nodes...", links "dimension copy original count pairs". */
function file(nodes: string[], elements: string[], links: string[] = []): string {
  const section = (name: string, lines: string[]): string =>
    [`$${name}`, lines.length, ...lines, `$End${name}\n`].join("\n");
  const numbered = elements.map((element, index) => `${index + 1} ${element.replace(/^(\d+) (\d+)/, "$1 2 $2 1")}`);
  return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + section("Nodes", nodes) + section("Elements", numbered) +
    section("Periodic", links);
}

const CORNERS = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0"];
const TRIANGLES = ["2 0 1 2 3", "2 0 1 4 3"];

for (const name of CHANNELS) {
  Deno.test(`${name} gives the channel, with each cell once`, async () => {
    const mesh = await gmshFile(name).build({ nodes: 1, degree: 1, directory: FIXTURES });
    assert.deepEqual([mesh.vertices.length / 2, mesh.cells.length / 3, mesh.notices], [13, 14, []]);
    assertClose(meshQuality(mesh).volume, 2);
    assert.deepEqual(boundarySizes(mesh), { "paroi inférieure": 3, "12": 6, ends: 4 });
    assert.deepEqual(mesh.boundaries.map(({ tag }) => tag), [11, 12, 13]);
    assert.equal(openFacetCount(mesh), 6);
  });

  Deno.test(`${name} is refused as truncated wherever it is cut`, () => {
    const bytes = bytesOf(name), text = String.fromCharCode(...bytes);
    // A file that ends between these two sections is a whole mesh, only not a periodic one.
    const whole = text.indexOf("$Periodic");
    for (let length = 1; length < bytes.length - 1; length++) {
      if (length === whole || length === whole - 1) continue;
      assert.throws(() => parseGmsh(bytes.subarray(0, length), name), /InputError: channel.*truncated/, `at ${length}`);
    }
  });
}

Deno.test("line ends, marks and encodings change nothing", () => {
  const text = textOf("channel-4.1.msh"), expected = parse(text);
  assert.deepEqual(parse("\ufeff" + text.replaceAll("\n", " \r\n")), expected);
  assert.deepEqual(parse(text.normalize("NFD").replaceAll("\n", "\r")), expected);
  assert.deepEqual(parse(`$Comments\n$5\n$EndComments\n${text}$NodeData\n1\n$EndNodeData`), expected);
  assert.deepEqual(parseGmsh(utf16(text, true), ""), expected);
  const legacy = parseGmsh(latin1(text), "");
  assert.deepEqual(legacy.boundaries, expected.boundaries);
  assert.match(legacy.notices![0], /Windows-1252/);
});

Deno.test("a mesh that is written again with each view is read once, in whatever format it comes", () => {
  const text = textOf("repeated_sections.msh");
  assert.deepEqual(parse(text), parse(text.slice(0, text.lastIndexOf("$MeshFormat"))));
  for (const first of CHANNELS) {
    for (const second of CHANNELS) {
      const twice = parseGmsh(Uint8Array.from([...bytesOf(first), ...bytesOf(second)]), "");
      assert.deepEqual(twice, parseGmsh(bytesOf(first), ""), `${first}, then ${second}`);
    }
  }
  const halves = parse(file(CORNERS.slice(0, 3), [TRIANGLES[0]]) + file(CORNERS.slice(3), [TRIANGLES[1]]));
  assert.deepEqual(halves, parse(file(CORNERS, TRIANGLES)));
});

Deno.test("incomplete tetrahedra are read", () => {
  assertClose(meshQuality(parse(textOf("incomplete_order3.msh"))).volume, 1);
});

Deno.test("groups that SaveAll has emptied get a notice", () => {
  assert.match(parse(textOf("saveall22.msh")).notices![0], /every boundary is unnamed.*SaveAll.*format 4.1/);
});

Deno.test("a big-endian binary file is read", () => {
  const pack = (size: 4 | 8, values: number[]): number[] =>
    values.flatMap((value) => {
      const view = new DataView(new ArrayBuffer(size));
      view[size === 4 ? "setInt32" : "setFloat64"](0, value);
      return [...new Uint8Array(view.buffer)];
    });
  const mesh = parseGmsh(
    Uint8Array.from([
      ...[...latin1("$MeshFormat\n2.2 1 8\n"), ...pack(4, [1]), ...latin1("\n$EndMeshFormat\n$Nodes\n2\n")],
      ...[...pack(4, [1]), ...pack(8, [0.5, 0, 0]), ...pack(4, [2]), ...pack(8, [3, 0, 0])],
      ...[...latin1("\n$EndNodes\n$Elements\n1\n"), ...pack(4, [1, 1, 0, 1, 1, 2]), ...latin1("\n$EndElements\n")],
    ]),
    "",
  );
  assert.deepEqual([...mesh.vertices], [0.5, 3]);
});

Deno.test("sparse tags, unused nodes and a plane above z = 0 are fine", () => {
  const mesh = parse(file(["9000000000 0 0 2", "5 7 7 7", "30 1 0 2", "2 0 1 2"], ["2 0 2 30 9000000000"]));
  assert.deepEqual([[...mesh.vertices], [...mesh.cells]], [[0, 0, 1, 0, 0, 1], [2, 1, 0]]);
});

Deno.test("a concave quadrilateral is split along its inner diagonal, though that is the longer", () => {
  for (const order of ["1 2 3 4", "2 3 4 1"]) {
    const mesh = parse(file(["1 0 0 0", "2 5 -1 0", "3 4 0 0", "4 5 1 0"], [`3 0 ${order}`]));
    assert.equal(meshQuality(mesh).volume, 4);
    assert.match(mesh.notices![0], /Quadrilaterals were split/);
  }
});

Deno.test("a curved cell has its corners as vertices, and the shifts of its other nodes", () => {
  const mesh = parse(file([...CORNERS, "5 0.5 -0.2 0", "6 1 0.5 0", "7 0.5 0.5 0"], ["9 0 1 2 3 5 6 7", "8 7 1 2 5"]));
  assert.deepEqual([[...mesh.vertices], boundarySizes(mesh)], [[0, 0, 1, 0, 1, 1], { 7: 1 }]);
  assert.deepEqual([...mesh.curves!.shifts], [0, 1, -1, 0, -0.2, 1, 2, -1, 0, 0, 2, 0, -1, 0, 0]);
});

Deno.test("cells of mixed orders are straightened, with a notice", () => {
  const nodes = [...CORNERS, "5 0.5 -0.2 0", "6 1 0.5 0", "7 0.5 0.5 0"],
    mesh = parse(file(nodes, ["9 0 1 2 3 5 6 7", "2 0 1 3 4"]));
  assert.equal(mesh.curves, undefined);
  assert.match(mesh.notices![0], /differ in order, so they were straightened/);
});

Deno.test("an interior curve is not a boundary", () => {
  const mesh = parse(file(CORNERS, [...TRIANGLES, "1 5 1 3", "1 6 1 3", "1 6 1 2"]));
  assert.deepEqual(boundarySizes(mesh), { 6: 1 });
  assert.match(mesh.notices!.join("\n"), /"5".*not a boundary: 1 of 1.\n.*"6".*1 of 2/);
});

Deno.test("a line mesh has points as boundaries, and may be periodic", () => {
  const nodes = ["1 0 0 0", "2 1 0 0", "3 0.25 0 0"], elements = ["1 0 1 3", "1 0 3 2", "15 4 2"];
  const mesh = parse(file(nodes, elements));
  assert.deepEqual([mesh.dimension, [...mesh.vertices], [...mesh.boundaries[0].facets]], [1, [0, 1, 0.25], [1]]);
  assert.equal(openFacetCount(parse(file(nodes, elements, ["0 2 1 1 2 1"]))), 0);
});

Deno.test("a chain of corners completes seams that have no matrices, and images snap into place", () => {
  const nodes = [...CORNERS, "5 0 0.5 0", "6 1.00000001 0.50000001 0", "7 0.5 0 0", "8 0.5 1 0", "9 0.5 0.5 0"];
  const ring = [1, 7, 2, 6, 3, 8, 4, 5];
  const fan = ring.map((node, index) => `2 0 9 ${node} ${ring[(index + 1) % 8]}`);
  const links = ["0 2 1 1 2 1", "0 3 1 1 3 1", "0 4 3 1 4 3", "1 2 4 1 6 5", "1 1 3 1 7 8"];
  const mesh = parse(file(nodes, fan, links));
  assert.deepEqual(mesh.periodic.map((pairs) => pairs.length / 2), [3, 3]);
  assert.equal(openFacetCount(mesh), 0);
});

Deno.test("a 4.1 seam that lists only its inner nodes is closed at its ends", () => {
  const text = textOf("channel-4.1.msh").replace(/\$Periodic[^]*/, "$Periodic\n1\n1 2 4\n0\n1\n7 10\n$EndPeriodic\n");
  assert.equal(openFacetCount(parse(text)), 6);
});

Deno.test("a cube's seams close along its edges, even if only the faces' inner nodes are listed", () => {
  const text = textOf("cube-4.1.msh");
  const sparse = text.replace(/\$Periodic[^]*/, "$Periodic\n2\n2 2 1 0 1 10 9\n2 4 3 0 1 12 11\n$EndPeriodic\n");
  for (const mesh of [parse(text), parse(sparse)]) {
    assertClose(meshQuality(mesh).volume, 1);
    assert.deepEqual([mesh.dimension, boundarySizes(mesh), openFacetCount(mesh)], [3, { floor: 4 }, 8]);
  }
});

Deno.test("what is not supported is refused with its cause", async () => {
  const square = file(CORNERS, TRIANGLES);
  const cases: [string, RegExp][] = [
    [file(CORNERS, TRIANGLES, ["1 2 1 Affine 0 -1 0 0 1 0 0 0 0 0 1 0 0 0 0 1 1 4 2"]), /curve 2 is a rotation/],
    [file(CORNERS, TRIANGLES, ["1 2 4 2 2 4 3 1"]), /curve 2 is rotated, mirrored or distorted/],
    [file(CORNERS, TRIANGLES, ["1 2 4 2 2 1 3 4", "2 2 1 1 2 1"]), /copies the mesh/],
    [square.replace("3 1 1 0", "3 1 1 0.01"), /plane of constant z.*Physical Volume/],
    [file(CORNERS, ["1 1 1 2", "1 1 2 3"]), /only lines.*Physical Surface/],
    [file(CORNERS, ["5 0 1 2 3 4 1 2 3 4"]), /hexahedra/],
    [file(CORNERS, ["6 0 1 2 3 4 1 2"]), /prisms/],
    [file(CORNERS, ["2 0 1 2 8"]), /uses node 8/],
    [file(CORNERS, []), /no cells/],
    [square.replace("2.2", "4"), /format 4 is not supported.*-format msh41/],
    [square.replace("2 1 0 0", "1 1 0 0"), /line 7, in \$Nodes: node 1 is defined twice/],
    [square.replace("2 1 0 0", "2 1,5 0 0"), /line 7.*expected a number but found "1,5"/],
    [square.replace("$Nodes\n4", "$Nodes\n999999999999"), /line 10.*found "\$EndNodes"/],
    [textOf("meshio_default.msh"), /ANSYS.*file_format="gmsh"/],
    [textOf("channel.geo"), /not a Gmsh mesh/],
  ];
  for (const [text, message] of cases) assert.throws(() => parse(text), { name: "InputError", message });
  const request = { nodes: 1, degree: 1, directory: FIXTURES };
  await assert.rejects(
    async () => await gmshFile("absent.msh").build(request),
    /InputError.*absent.msh does not exist/,
  );
});

Deno.test("a mutated file gives a well-formed mesh or an InputError, at a size bounded by the file's", async () => {
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.property(mutationsOf([...CHANNELS, "cube-4.1.msh"].map(bytesOf)), (bytes) => {
      try {
        const { dimension, vertices, cells, boundaries, periodic } = parseGmsh(bytes, "test.msh");
        assert.ok(vertices.every(Number.isFinite) && vertices.length + cells.length < bytes.length);
        assert.equal(new Set(cells).size, vertices.length / dimension);
        for (const list of [cells, ...periodic, ...boundaries.map(({ facets }) => facets)]) {
          assert.ok(list.every((vertex) => vertex >= 0 && vertex < vertices.length / dimension));
        }
        outcomes.read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.refused++;
      }
    }),
    { seed: 1, numRuns: 2500 },
  );
  assert.ok(outcomes.read > 50 && outcomes.refused > 50);
});
