import { doubled } from '../../../shared/arrays.ts';
import type { Triple } from '../../../shared/volume-format.ts';
import type { Samples } from './samples.ts';

export interface BlockMesh {
  /** On the lattice. */
  positions: Float32Array;
  /** Unit vectors in metres, towards the air. */
  normals: Float32Array;
  /** Metres under the surface as it was before any edit. */
  depths: Float32Array;
  indices: Uint16Array | Uint32Array;
}

/** Each edge is its first sample's x | y << 8 | z << 16, and its axis << 24. */
export interface Edges {
  edges: Int32Array;
  count: number;
}

const BYTE = 0xff;
const TIE_BREAK = 1e-4;

/** A vertex keeps this far from a sample, so that those on the edges around it stay apart. */
const LEAST_OFFSET = 1 / 256;

/** Gathers a mesh in arrays that grow, and are kept from one mesh to the next. */
export class MeshBuilder {
  positions = new Float32Array(3 * 4096);
  normals = new Float32Array(3 * 4096);
  depths = new Float32Array(4096);
  indices = new Uint32Array(8 * 4096);
  vertexCount = 0;
  indexCount = 0;

  /** Makes room for so many more. */
  reserve(vertices: number, indices: number): void {
    while (this.vertexCount + vertices > this.depths.length) {
      this.positions = doubled(this.positions);
      this.normals = doubled(this.normals);
      this.depths = doubled(this.depths);
    }
    while (this.indexCount + indices > this.indices.length) this.indices = doubled(this.indices);
  }

  /**
   * Adds a vertex on each of the first `count` edges, and notes its number in `vertexOn`, at 3 × the
   * edge's first sample + its axis. A vertex depends on nothing but the samples around its edge, so
   * every block that has the edge gets the same bits.
   */
  addCrossings(
    samples: Samples,
    voxel: Triple,
    { edges, count }: Edges,
    vertexOn: Int32Array,
  ): void {
    this.reserve(count, 0);
    const { positions, normals, depths } = this;
    const { origin, counts, values, base } = samples;
    // Each `| 0` and `imul` spares the loop a check for overflow, and multiplying by 0 or 1 a branch.
    const step = samples.step | 0;
    const west = origin[0] | 0;
    const bottom = origin[1] | 0;
    const north = origin[2] | 0;
    const row = counts[0] | 0;
    const slice = Math.imul(row, counts[1]);
    const isEdited = base !== values;
    const first = this.vertexCount | 0;
    for (let n = 0; n < count; n++) {
      const edge = edges[n];
      const x = edge & BYTE;
      const y = (edge >> 8) & BYTE;
      const z = (edge >> 16) & BYTE;
      const axis = edge >> 24;
      const alongY = axis & 1;
      const alongZ = axis >> 1;
      const alongX = 1 ^ alongY ^ alongZ;
      const a = (x + Math.imul(y, row) + Math.imul(z, slice)) | 0;
      const b = (a + alongX + Math.imul(alongY, row) + Math.imul(alongZ, slice)) | 0;
      const t = values[a] / (values[a] - values[b]);
      const s = 1 - t;
      const vertex = (first + n) | 0;
      vertexOn[(Math.imul(a, 3) + axis) | 0] = vertex;

      const at = Math.imul(vertex, 3);
      let offset = t * step;
      if (offset < LEAST_OFFSET) offset = LEAST_OFFSET;
      else if (offset > step - LEAST_OFFSET) offset = step - LEAST_OFFSET;
      positions[at] = ((west + Math.imul(x, step)) | 0) + alongX * offset;
      positions[(at + 1) | 0] = ((bottom + Math.imul(y, step)) | 0) + alongY * offset;
      positions[(at + 2) | 0] = ((north + Math.imul(z, step)) | 0) + alongZ * offset;
      // In a sheet one voxel thick the differences can cancel, and the edge's own then decides.
      const own = TIE_BREAK * (values[a] - values[b]);
      normals[at] = s * fall(values, a, 1) + t * fall(values, b, 1) + alongX * own;
      normals[(at + 1) | 0] = s * fall(values, a, row) + t * fall(values, b, row) + alongY * own;
      normals[(at + 2) | 0] =
        s * fall(values, a, slice) + t * fall(values, b, slice) + alongZ * own;
      depths[vertex] = isEdited ? s * (base[a] - values[a]) + t * (base[b] - values[b]) : 0;
    }

    const perX = 1 / voxel[0];
    const perY = 1 / voxel[1];
    const perZ = 1 / voxel[2];
    // A trick for speed. In a loop of their own, the roots and divisions of several vertices overlap.
    for (let at = 3 * this.vertexCount, end = at + 3 * count; at < end; at += 3) {
      const x = normals[at] * perX;
      const y = normals[at + 1] * perY;
      const z = normals[at + 2] * perZ;
      const scale = 1 / Math.sqrt(x * x + y * y + z * z);
      normals[at] = x * scale;
      normals[at + 1] = y * scale;
      normals[at + 2] = z * scale;
    }
    this.vertexCount += count;
  }

  addCopy(vertex: number): number {
    this.reserve(1, 0);
    const copy = this.vertexCount++;
    this.positions.copyWithin(3 * copy, 3 * vertex, 3 * vertex + 3);
    this.normals.copyWithin(3 * copy, 3 * vertex, 3 * vertex + 3);
    this.depths[copy] = this.depths[vertex];
    return copy;
  }

  addTriangle(a: number, b: number, c: number): void {
    this.reserve(0, 3);
    this.indices[this.indexCount++] = a;
    this.indices[this.indexCount++] = b;
    this.indices[this.indexCount++] = c;
  }

  /** Hands over the mesh, and starts the next. */
  finish(): BlockMesh {
    const { vertexCount, indexCount } = this;
    this.vertexCount = this.indexCount = 0;
    // One buffer is made, and moved to the page, sooner than four.
    const Indices = vertexCount < 0xffff ? Uint16Array : Uint32Array;
    const buffer = new ArrayBuffer(28 * vertexCount + Indices.BYTES_PER_ELEMENT * indexCount);
    const mesh = {
      positions: new Float32Array(buffer, 0, 3 * vertexCount),
      normals: new Float32Array(buffer, 12 * vertexCount, 3 * vertexCount),
      depths: new Float32Array(buffer, 24 * vertexCount, vertexCount),
      indices: new Indices(buffer, 28 * vertexCount, indexCount),
    };
    for (const name of ['positions', 'normals', 'depths', 'indices'] as const)
      mesh[name].set(this[name].subarray(0, mesh[name].length));
    return mesh;
  }
}

function fall(values: Float32Array, at: number, stride: number): number {
  return values[(at - stride) | 0] - values[(at + stride) | 0];
}
