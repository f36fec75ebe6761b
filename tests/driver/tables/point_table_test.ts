import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../../numerics/support/errors.ts";
import { parsePointTable, type PointTable, readPointTable } from "../../../driver/tables/point_table.ts";
import { mutationsOf, utf16 } from "./mutations.ts";

function parse(text: string): Promise<PointTable> {
  return parsePointTable(new TextEncoder().encode(text), "points.csv");
}

const SPELLINGS: Record<string, string> = {
  "plain": "x,y\n0.5,-1.25\n1234.5,2e-3\n",
  "other case, order and line ends": "Y,X\r\n-1.25,.5\r\n2E-3,+1234.5",
  "semicolons and decimal commas": "x;y\r0,5;-1,25\r1.234,5;2,0E-03\r",
  "tabs and a Unicode minus": "x\ty\n0,5\t\u22121,25\n1\u00a0234,5\t0,002\n",
  "quoted decimal commas": '"x","y"\n"0,5","-1,25"\n"1234,5","0,002"\n',
  "quoted thousands": 'x,y\n0.5,-1.25\n"1,234.5",0.002\n',
  "a declared separator": "sep=:\nx:y\n0.5:-1.25\n1234.5:0.002\n",
  "a title, comments and blank rows":
    'Probes along x, 5" apart\n\n# x, y\nx,y,\n,,\n0.5,-1.25,\n# "old\n#9,9\n1234.5,0.002,\n',
  "padding and units": " x (m) , y [m] \n 0.5 , -1.25 \n 1234.5 , 0.002 \n",
  "free text in other columns": 'name,x,y,note\n"#1", 0.5, -1.25, "a, ""b""\nc"\n5" pipe,1234.5,0.002\n',
  "NumPy's header": "# x y\n5.0e-01 -1.25e+00\n1.2345e+03 2.0e-03\n",
  "Fortran's columns": "   x (m)   y (m)\n  0.5D0  -1.25D0\n 1234.5  2.0D-3\n",
};

for (const [name, text] of Object.entries(SPELLINGS)) {
  Deno.test(`the same points are read with ${name}`, async () => {
    const table = await parse(text);
    assert.deepEqual([table.column("x"), table.column("y")], [
      Float64Array.of(0.5, 1234.5),
      Float64Array.of(-1.25, 0.002),
    ]);
    assert.equal(table.column("z"), undefined);
  });
}

Deno.test("a UTF-16 file gives its names, and the line of each row", async () => {
  const path = await Deno.makeTempFile();
  try {
    await Deno.writeFile(path, utf16('\ufeffTitle\r\nx (m)\tnote\r\n\r\n1\t"a\r\nb"\r\n2\tc\r\n', true));
    const { rows, lines, names } = await readPointTable(path);
    assert.deepEqual({ rows, lines, names }, { rows: 2, lines: [4, 6], names: ["x", "note"] });
  } finally {
    await Deno.remove(path);
  }
  await assert.rejects(readPointTable(path), { name: "InputError", message: /does not exist/ });
});

Deno.test("an exact-case name wins", async () => {
  const table = await parse("x,P,p\n0,1,2\n");
  assert.deepEqual([table.column("P")![0], table.column("p")![0]], [1, 2]);
});

Deno.test("other numbers in the table settle a doubtful mark", async () => {
  for (const text of ["x;y\n1,125;0,5\n", "x;y\n1.125;0.5\n", "x,y\n1.125,0\n", "x\n1,125\n0,5\n"]) {
    assert.equal((await parse(text)).column("x")![0], 1.125);
  }
});

Deno.test("what is wrong or ambiguous is refused with its place", async () => {
  const cases: [string, RegExp][] = [
    ["x,y\n1,2\nabc,3\n", /points\.csv, line 3, column "x": "abc" is not a finite number/],
    ["x\n0x10\n", /"0x10" is not/],
    ["x\n1e999\n", /"1e999" is not/],
    ["x,y\n,2\n", /line 2, column "x": the cell is empty/],
    ["x,y\n#DIV/0!,2\n1,2\n", /"#DIV\/0!" is not/],
    ["x,y\n####,2\n1,2\n", /"####" is not/],
    ["x;y\n1,234;2\n", /could be 1\.234 or 1234/],
    ["x;y\n1.234;0,5\n", /could be 1\.234 or 1234/],
    ['x,y\n"1,234",0.5\n', /could be 1\.234 or 1234/],
    ["x,y\n0,5,0,25\n", /line 2: the row has 4 cells/],
    ["x,y,,\n0,5,0,25\n", /line 2: the row has 4 cells/],
    ["x,y,x\n1,2,3\n", /columns 1 and 3 could each be "x"/],
    ["name,x\n#1,2\nb,3\n", /line 2: this could be a comment/],
    ['x,note\n1,"open\n2,b\n', /line 2: a quoted cell is not closed/],
    ["# x, y positions\n1,2\n", /no header line/],
    ["0.5,0.5\n", /no header line/],
    ["x,y\n\n", /no rows below its header on line 1/],
  ];
  for (const [text, message] of cases) {
    await assert.rejects(async () => (await parse(text)).column("x"), { name: "InputError", message }, text);
  }
});

Deno.test("a mutated table gives finite columns or an InputError", async () => {
  const samples = Object.values(SPELLINGS).flatMap((text) => [new TextEncoder().encode(text), utf16(text, true)]);
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(mutationsOf(samples), async (bytes) => {
      try {
        const table = await parsePointTable(bytes, "points.csv");
        assert.ok(table.rows < bytes.length);
        for (const column of ["x", "y"].flatMap((name) => table.column(name) ?? [])) {
          assert.equal(column.filter(Number.isFinite).length, table.rows);
        }
        outcomes.read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.refused++;
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
  assert.ok(outcomes.read > 100 && outcomes.refused > 100);
});

Deno.test("very long cells and lines are refused", async () => {
  for (const filler of ["1", "(", " ", '"', ",", "\r", "a ("]) {
    const long = filler.repeat(100_000);
    for (const text of [`${long}?\n1\n`, `x,y\n${long}?,1\n`]) {
      await assert.rejects(async () => (await parse(text)).column("x"), InputError);
    }
  }
});
