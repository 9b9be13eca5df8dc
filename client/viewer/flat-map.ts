import type { Terrain } from 'scarp';
import { Vector3, type Vector3Like } from 'three';
import { addedColumnsOf, spansContinent } from '../../shared/geo/span.ts';

/** A terrain's ground, by the metres east and south of its flat map. */
export type FlatMap = Pick<Terrain, 'info' | 'scale' | 'heightAt' | 'normalAt' | 'hasDataAt'>;

/** What rounding may put a point on the border beyond it, in cells. */
const BORDER_SLACK = 1e-6;

/** A flat terrain is its own. For one on the globe, this lets all that was written for a map work on. */
export function mapOf(terrain: Terrain): FlatMap {
  if (terrain.shape === 'flat') return terrain;
  const { info, scale } = terrain;
  const point = new Vector3();
  const added = addedColumnsOf(terrain);
  const groundAt = (x: number, z: number): Vector3 | null => {
    const [col, row] = [x / info.cellSize[0], z / info.cellSize[1]];
    const [halfCols, halfRows] = [(info.width - 1) / 2, (info.height - 1) / 2];
    const beyond = Math.max(Math.max(-col, col - added) - halfCols, Math.abs(row) - halfRows);
    if (!(beyond < BORDER_SLACK)) return null;
    return terrain.sampleToLocal(col + halfCols, row + halfRows, undefined, point);
  };
  const heightAt = (x: number, z: number): number | null =>
    groundAt(x, z) && terrain.localToSample(point).height;
  // `hasDataAt` looks down the frame's y axis, which is not down on another continent.
  const findsVoids = info.nodataCount > 0 && !spansContinent(info.bounds!);
  return {
    info,
    scale,
    heightAt,
    normalAt(x, z, target = new Vector3()) {
      const here = heightAt(x, z);
      if (here === null) return null;
      const step = info.cellSize[0] / 8;
      const [east, south] = [heightAt(x + step, z) ?? here, heightAt(x, z + step) ?? here];
      return target.set(here - east, step, here - south).normalize();
    },
    hasDataAt: (x, z) => !!groundAt(x, z) && (!findsVoids || terrain.hasDataAt(point.x, point.z)),
  };
}

/** Where a point of the terrain's frame lies over its flat map. NaN where its projection has no such place. */
export function onMap(terrain: Terrain, point: Vector3Like): Vector3 {
  const { width, height: rows, cellSize } = terrain.info;
  const { col, row, height } = terrain.localToSample(point);
  const [x, z] = [col - (width - 1) / 2, row - (rows - 1) / 2];
  return new Vector3(x * cellSize[0], height, z * cellSize[1]);
}
