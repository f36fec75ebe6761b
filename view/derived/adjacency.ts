/** For each entry of segments or triangles, the entry on the other side of the face opposite it, or -1 at the boundary. */
export function entriesBeyondFaces(
  cells: Int32Array,
  corners: number,
  starts: Int32Array,
  around: Int32Array,
): Int32Array {
  const beyond = new Int32Array(cells.length).fill(-1);
  for (let face = 0; face < cells.length; face++) {
    const opposite = face % corners, first = face - opposite;
    const a = cells[first + (opposite + 1) % corners], b = cells[first + (opposite + corners - 1) % corners];
    for (let entry = starts[a]; entry < starts[a + 1] && beyond[face] < 0; entry++) {
      const other = corners * around[entry];
      if (other === first) continue;
      let sharesFace = false, ahead = -1;
      for (let at = other; at < other + corners; at++) {
        if (cells[at] === b) sharesFace = true;
        else if (cells[at] !== a) ahead = at;
      }
      if (!sharesFace || ahead < 0) continue;
      beyond[face] = ahead;
      beyond[ahead] = face;
    }
  }
  return beyond;
}

/** The cells that have point p are those of `around` from `starts[p]` up to `starts[p + 1]`, in rising order. */
export function cellsAroundPoints(
  cells: Int32Array,
  corners: number,
  pointCount: number,
): { starts: Int32Array; around: Int32Array } {
  const starts = new Int32Array(pointCount + 1);
  for (let entry = 0; entry < cells.length; entry++) starts[cells[entry] + 1]++;
  for (let point = 0; point < pointCount; point++) starts[point + 1] += starts[point];
  const next = starts.slice(), around = new Int32Array(cells.length);
  for (let entry = 0; entry < cells.length; entry++) around[next[cells[entry]]++] = Math.floor(entry / corners);
  return { starts, around };
}
