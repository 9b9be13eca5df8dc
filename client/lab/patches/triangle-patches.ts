/** A mesh of triangle patches, through the control stage and the tessellator. */
import { tessellate, type Spacing, type Tessellation } from 'scarp/tessellator';
import {
  BufferAttribute,
  BufferGeometry,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  Vector3,
} from 'three';

export interface Corner {
  position: Vector3;
  normal: Vector3;
}

/** Counter-clockwise, with the barycentric weights u, v and w. */
export type TrianglePatch = [Corner, Corner, Corner];

export interface Levels {
  spacing: Spacing;
  /** Sees nothing of a patch but the edge's middle, so that patches cannot disagree on an edge. */
  outer(midpoint: Vector3): number;
  /** The mean of the outer levels by default. */
  inner?: number;
}

/** A vertex is its `position`, its `normal`, and `inPatch`, which is its u, v and w. */
const ATTRIBUTES = ['position', 'normal', 'inPatch'];
export const VERTEX_FLOATS = 3 * ATTRIBUTES.length;

export interface PatchMesh {
  vertices: Float32Array;
  indices: Uint32Array;
  /** The lowest and the highest outer level. */
  levelRange: [number, number];
}

/** The vertices still lie on the flat patches. A vertex shader moves them from there. */
export function tessellatePatches(patches: TrianglePatch[], levels: Levels): PatchMesh {
  const levelRange: [number, number] = [Infinity, -Infinity];
  const known = new Map<string, Tessellation>();
  const midpoint = new Vector3();
  const divided = patches.map((patch) => {
    // Outer level k belongs to the edge across from corner k.
    const outer = [0, 1, 2].map((k) => {
      midpoint.addVectors(patch[(k + 1) % 3].position, patch[(k + 2) % 3].position);
      return levels.outer(midpoint.divideScalar(2));
    });
    levelRange[0] = Math.min(levelRange[0], ...outer);
    levelRange[1] = Math.max(levelRange[1], ...outer);
    const inner = [levels.inner ?? (outer[0] + outer[1] + outer[2]) / 3];
    const key = outer.join();
    if (!known.has(key)) {
      known.set(key, tessellate({ domain: 'triangles', spacing: levels.spacing, outer, inner }));
    }
    return known.get(key)!;
  });

  const total = (part: keyof Tessellation): number =>
    divided.reduce((sum, each) => sum + each[part].length, 0);
  const vertices = new Float32Array((total('coords') / 2) * VERTEX_FLOATS);
  const indices = new Uint32Array(total('indices'));
  let [at, corner] = [0, 0];
  divided.forEach(({ coords, indices: own }, p) => {
    for (const index of own) indices[corner++] = at / VERTEX_FLOATS + index;
    const [a, b, c] = patches[p];
    const corners = [[a.position, b.position, c.position], [a.normal, b.normal, c.normal], WEIGHTS];
    for (let k = 0; k < coords.length; k += 2) {
      // On an edge one weight is exactly 0, and a sum of two terms is the same in either order.
      // So the patches on both sides arrive at the same bits.
      const u = coords[k];
      const v = coords[k + 1];
      const w = 1 - u - v;
      for (const [first, second, third] of corners) {
        vertices[at++] = u * first.x + v * second.x + w * third.x;
        vertices[at++] = u * first.y + v * second.y + w * third.y;
        vertices[at++] = u * first.z + v * second.z + w * third.z;
      }
    }
  });
  return { vertices, indices, levelRange };
}

const WEIGHTS = [new Vector3(1, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 1)];

/** Three vertices for each triangle, so that a vertex can tell which corner it is. */
export function unshare({ vertices, indices }: PatchMesh): Float32Array {
  const corners = new Float32Array(indices.length * VERTEX_FLOATS);
  for (let k = 0, at = 0; k < indices.length; k++) {
    const from = indices[k] * VERTEX_FLOATS;
    for (let n = 0; n < VERTEX_FLOATS; n++) corners[at++] = vertices[from + n];
  }
  return corners;
}

export function patchGeometry(vertices: Float32Array, indices?: Uint32Array): BufferGeometry {
  const geometry = new BufferGeometry();
  const buffer = new InterleavedBuffer(vertices, VERTEX_FLOATS);
  ATTRIBUTES.forEach((name, k) => {
    geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, 3, 3 * k));
  });
  return indices ? geometry.setIndex(new BufferAttribute(indices, 1)) : geometry;
}

/** The segments on patches' borders that no other patch walks back along, between the same bits. */
export function countOpenEdges({ vertices, indices }: PatchMesh): number {
  const place = (at: number): string => vertices.subarray(at, at + 3).join();
  const unmatched = new Set<string>();
  for (let k = 0; k < indices.length; k++) {
    const from = indices[k] * VERTEX_FLOATS;
    const to = indices[k % 3 === 2 ? k - 2 : k + 1] * VERTEX_FLOATS;
    for (let weight = VERTEX_FLOATS - 3; weight < VERTEX_FLOATS; weight++) {
      if (vertices[from + weight] !== 0 || vertices[to + weight] !== 0) continue;
      const [start, end] = [place(from), place(to)];
      if (!unmatched.delete(`${end} ${start}`)) unmatched.add(`${start} ${end}`);
    }
  }
  return unmatched.size;
}

export function describeLevels({ levelRange }: PatchMesh): string {
  return [...new Set(levelRange.map((level) => Number(level.toFixed(1))))].join(' to ');
}
