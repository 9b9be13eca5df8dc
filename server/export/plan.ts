import { count } from '../../shared/format.ts';
import type { Window } from '../store/heights.ts';
import type { TerrainSource } from '../store/stored-terrain.ts';
import { Problem } from '../../shared/problem.ts';
import { FORMATS, type ExportOptions, type Format } from './options.ts';

/** An export is made in memory, which these bound. */
export interface ExportLimits {
  /** In the window, and in a raster. */
  samples: number;
  triangles: number;
  /** What to do about a refusal, besides asking for less. */
  remedy: string;
}

export const COMMAND_LIMITS: ExportLimits = { samples: 16385 ** 2, triangles: 1e7, remedy: '' };

/** Anyone who may read can call the route. */
export const ROUTE_LIMITS: ExportLimits = {
  samples: 8193 ** 2,
  triangles: 1e6,
  remedy: ', or use `scarp export`, which allows more',
};

export interface ExportPlan extends ExportOptions {
  source: TerrainSource;
  format: Format;
  window: Window;
  limits: ExportLimits;
}

/** Refuses all that can be told to be wrong without reading a height. */
export function planExport(
  source: TerrainSource,
  format: Format,
  options: ExportOptions,
  limits: ExportLimits,
): ExportPlan {
  const allowed: readonly string[] = ['window', ...FORMATS[format].options];
  const misplaced = Object.keys(options).find((name) => !allowed.includes(name));
  if (misplaced) {
    throw new Problem(400, `${misplaced} does not apply to .${format} files. Leave it out.`);
  }

  const { width, height } = source.info;
  const { window = { left: 0, top: 0, width, height }, size, maxTriangles = 0 } = options;
  const [lastCol, lastRow] = [window.left + window.width - 1, window.top + window.height - 1];
  if (lastCol >= width || lastRow >= height) {
    throw new Problem(
      400,
      `The window ends at column ${lastCol}, row ${lastRow}, but the terrain ends at column ` +
        `${width - 1}, row ${height - 1}. Move it or make it smaller.`,
    );
  }
  for (const [option, grid] of Object.entries({ window, size })) {
    if (!grid || grid.width * grid.height <= limits.samples) continue;
    throw new Problem(
      422,
      `${grid.width}×${grid.height} samples are more than the ${count(limits.samples)} that one ` +
        `export takes. Give a smaller ${option}${limits.remedy}.`,
      option,
    );
  }
  if (maxTriangles > limits.triangles) throw tooManyTriangles(limits, 'a smaller maxTriangles');
  return { ...options, source, format, window, limits };
}

export function tooManyTriangles({ triangles, remedy }: ExportLimits, give: string): Problem {
  return new Problem(
    422,
    `That is more than the ${count(triangles)} triangles that one export makes. Give ${give}${remedy}.`,
  );
}
