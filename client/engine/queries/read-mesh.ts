import { Vector3 } from 'three';
import type { Holes } from '../edits/holes.ts';
import type { GridFrame } from '../grid-frame.ts';
import type { SampleBlock } from '../sources/height-source.ts';
import { fallsSouthEast } from './height-field.ts';

export interface BlockMesh {
  /** x, y and z in the terrain's own frame, for each sample of the block in turn. */
  positions: Float32Array;
  /** Three for each triangle, anticlockwise from above. */
  indices: Uint32Array;
}

/** Cuts each cell of a block as a patch does that draws all of those samples. */
export function meshOf(
  { col, row, width, height, stride = 1 }: SampleBlock,
  heights: Float32Array,
  frame: GridFrame,
  holes: Holes,
): BlockMesh {
  const positions = new Float32Array(3 * heights.length);
  const indices = new Uint32Array(6 * (width - 1) * (height - 1));
  const point = new Vector3();
  let at = 0;
  for (let j = 0, n = 0; j < height; j++) {
    const down = Math.min(row + j * stride, frame.info.height - 1);
    for (let i = 0; i < width; i++, n++) {
      const across = Math.min(col + i * stride, frame.pyramid.width - 1);
      frame.point(across, down, heights[n], point).toArray(positions, 3 * n);
      if (i === width - 1 || j === height - 1) continue;
      if (holes.exist && holes.all(col + i * stride, row + j * stride, stride)) continue;
      const falls = fallsSouthEast(col / stride + i, row / stride + j);
      const southWest = n + width;
      indices[at++] = n;
      indices[at++] = southWest;
      indices[at++] = falls ? southWest + 1 : n + 1;
      indices[at++] = falls ? n : southWest;
      indices[at++] = southWest + 1;
      indices[at++] = n + 1;
    }
  }
  return { positions, indices: at < indices.length ? indices.slice(0, at) : indices };
}
