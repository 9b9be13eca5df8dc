/** Joins meshes where their vertices have the very same bits, and leaves out collapsed triangles. */
function welded(meshes) {
  const [ids, points, corners] = [new Map(), [], []];
  for (const { positions, indices } of meshes) {
    const bits = new Int32Array(positions.buffer, positions.byteOffset, positions.length);
    const idOf = Int32Array.from({ length: positions.length / 3 }, (_, n) => {
      const key = `${bits[3 * n]} ${bits[3 * n + 1]} ${bits[3 * n + 2]}`;
      if (!ids.has(key)) ids.set(key, points.push(positions.subarray(3 * n, 3 * n + 3)) - 1);
      return ids.get(key);
    });
    for (let at = 0; at < indices.length; at += 3) {
      const [a, b, c] = [idOf[indices[at]], idOf[indices[at + 1]], idOf[indices[at + 2]]];
      if (a !== b && b !== c && c !== a) corners.push(a, b, c);
    }
  }
  return { points, corners };
}

/** As pairs of points: `open` edges are walked more often one way than the other, `doubled` ones twice one way. */
export function edgesOf(meshes) {
  const { points, corners } = welded(meshes);
  const onward = points.map(() => []);
  for (let k = 0; k < corners.length; k++)
    onward[corners[k]].push(corners[k % 3 === 2 ? k - 2 : k + 1]);
  const uses = (from, to) => onward[from].reduce((sum, next) => sum + (next === to), 0);
  const [open, doubled] = [[], []];
  onward.forEach((ends, from) => {
    for (const to of ends) {
      if (uses(from, to) > uses(to, from)) open.push([[...points[from]], [...points[to]]]);
      if (uses(from, to) > 1) doubled.push([[...points[from]], [...points[to]]]);
    }
  });
  return { open, doubled };
}

/** The meshes that a volume has in the scene, on its lattice. */
export function meshesOf(volume) {
  const meshes = [];
  volume.traverse(({ isMesh, geometry }) => {
    if (isMesh)
      meshes.push({ positions: geometry.attributes.position.array, indices: geometry.index.array });
  });
  return meshes;
}

export function levelsOf(volume) {
  const levels = new Set();
  volume.forEachBlock((_, level) => levels.add(level));
  return [...levels].sort();
}

/** Hills of up to 30 m, with a ridge of 120 m along column 160. */
export const hillAt = (col, row) =>
  1000 +
  18 * Math.sin(col / 9) * Math.cos(row / 13) +
  3 * Math.sin(col * 0.9 + row * 0.7) +
  120 * Math.exp(-(((col - 160) / 9) ** 2));

export function hills(width = 301, height = 263) {
  return Float32Array.from({ length: width * height }, (_, n) =>
    hillAt(n % width, Math.floor(n / width)),
  );
}
