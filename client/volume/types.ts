import type { Box3, Object3DEventMap } from 'three';

export interface VolumeStats {
  /** Chosen for the last view, whether in its frustum or not. */
  blocks: number;
  triangles: number;
  /** @internal Blocks that have been meshed for drawing since the volume was made. */
  meshed: number;
  /** Whether blocks are being meshed. */
  pending: boolean;
  /** @internal False while a terrain still draws the window itself. */
  drawn: boolean;
}

export interface VolumeEventMap extends Object3DEventMap {
  /** The next frame would differ from the last. Its terrain fires `change` too. */
  change: object;
  /** The edits have changed the rock within this box of the volume's own frame. */
  edit: { box: Box3 };
  /** Blocks could not be made for a new view or new ground. The last ones stay. */
  error: { error: Error };
}
