import type { Attribution } from '../../../shared/attribution.ts';
import type { Bounds, TileAddress } from '../../../shared/geo/mercator.ts';
import type { ImageLevel } from '../../sources/heightmap-file/protocol.ts';
import type { Box } from '../clip.ts';
import type { Picture } from '../worker/warp.ts';

/** What a tile service and a georeferenced image each come down to. Places run from 0 to 1 across it, and down. */
export interface ImagePyramid {
  /** Names a tile in a message. */
  name: string;
  bounds: Bounds;
  attribution?: Attribution;
  /** From coarse to fine, by their z. The coarsest may be missing. */
  levels: (ImageLevel | undefined)[];
  /** The part that is to be shown. */
  extent: Box;
  /** How far x runs in a turn of the Earth where it follows longitude alone, and otherwise 0. */
  period: number;
  /** A fault of the whole, which the next tile that is painted reports. */
  complaint?: Error;
  place(lon: number, lat: number): [x: number, y: number];
  /** Resolves with null where the level above, of half the size, must stand in. */
  read(tile: TileAddress, signal: AbortSignal): Promise<Picture | null>;
}
