/** What a terrain tells of itself. */
import type { Object3DEventMap } from 'three';
import type { Edit } from './edits/edits.ts';

export interface TerrainStats {
  /** Drawn, and left out for lying outside the frustum or behind a ridge. */
  patches: number;
  culled: number;
  /** Submitted for one pass, collapsed ones included. */
  triangles: number;
  drawCalls: number;
  /** In memory, and the bytes that they take there. */
  tiles: number;
  bytes: number;
  /** Wanted, and not yet in. */
  pendingTiles: number;
}

export interface TerrainEventMap extends Object3DEventMap {
  /** The next frame would differ from the last, even with a still camera. A listener may render. */
  change: object;
  /** A tile has arrived. */
  progress: Pick<TerrainStats, 'tiles' | 'pendingTiles'>;
  /** A tile could not be loaded. It is asked for again while it is wanted. Or a WebGPURenderer has lost its GPU. */
  error: { error: Error };
  /** A block of heights or of holes has been written, to this terrain or to a clone. */
  edit: Edit;
}
