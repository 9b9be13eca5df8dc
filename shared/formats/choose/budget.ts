import { count } from '../../format.ts';
import { Problem } from '../../problem.ts';
import type { Format } from '../raster.ts';
import { type ReadLimits } from '../refusals.ts';

/** A package has several layers, and a file may be read to tell its colours, to probe it and to keep it. */
const MAX_READINGS = 12;

/**
 * Each file is within the limits, but a thousand sparse ones would take hours to compare. This gives
 * a function that makes formats draw on one budget for all the samples that they read.
 */
export function sampleBudget({ maxSamples }: ReadLimits): (format: Format) => Format {
  let left = MAX_READINGS * maxSamples;
  const spend = (samples: number): void => {
    if ((left -= samples) >= 0) return;
    throw new Problem(
      413,
      `The files have more than ${MAX_READINGS} times the limit of ${count(maxSamples)} samples in ` +
        'all. Send only the heights, or raise the limit.',
    );
  };
  return (format) => ({
    ...format,
    async read(source, context) {
      const raster = await format.read(source, context);
      return {
        ...raster,
        read(emit) {
          spend(raster.width * raster.height);
          return raster.read(emit);
        },
      };
    },
  });
}
