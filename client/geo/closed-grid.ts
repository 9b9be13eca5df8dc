import { Cylinder, knownAxes } from '../../shared/geo/cylinder.ts';
import { DEGREE, vector } from '../../shared/geo/earth-frame.ts';
import type { PlacedGrid } from '../../shared/geo/placement.ts';
import { placeAnyGrid } from './place-grid.ts';

type Convert = (x: number, y: number) => [number, number];

/**
 * On the globe, a grid that goes all the way round is stretched to close at its seam and at the poles,
 * so there its georeference does not say where it is drawn. Gives null for any other grid. Columns
 * run on past the seam.
 */
export function closedGrid(
  grid: PlacedGrid,
): { toSample: Convert; toLonLat: Convert; lastCol: number } | null {
  const axes = knownAxes(grid);
  const placement = axes ? new Cylinder(axes, grid) : placeAnyGrid(grid);
  if (!placement.wraps) return null;
  const [last, out] = [grid.width - (placement.addsColumn ? 0 : 1), vector()];
  const toLonLat: Convert = (col, row) => {
    const [x, y, z] = placement.normalAt(col, row, out);
    return [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
  };
  const [middle] = toLonLat(last / 2, (grid.height - 1) / 2);
  const toSample: Convert = (lon, lat) => {
    const [col, row] = placement.sampleAt(lon * DEGREE, lat * DEGREE, out);
    return [col + last * Math.round((lon - middle) / 360 + 0.5 - col / last), row];
  };
  return { toSample, toLonLat, lastCol: last };
}
