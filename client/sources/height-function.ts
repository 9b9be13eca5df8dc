import type { HeightSource, SampleBlock } from 'scarp';
import { Turns } from '../../shared/turns.ts';
import { inTimeSlices } from '../workers/time-slices.ts';
import { withDefaults, type GridOptions } from './grid-options.ts';

export interface FunctionOptions extends GridOptions {
  /** The function's range, if known. Otherwise `terrain.info` has that of the coarsest tile. */
  minHeight?: number;
  maxHeight?: number;
}

/** Calls between looks at the clock: few enough for a slow function, and no burden on a fast one. */
const RUN = 32;

/** Blocks take turns, so that a frame never waits for more than one slice. */
const turns = /* @__PURE__ */ new Turns();

/**
 * `heightAt` takes x and z in the terrain's own frame, and returns metres, or NaN for a void. It is
 * called only for the tiles that a view wants, a few milliseconds at a time.
 */
export function heightFunction(
  heightAt: (x: number, z: number) => number,
  options: FunctionOptions,
): HeightSource {
  return {
    open() {
      if (typeof heightAt !== 'function') {
        throw new TypeError('heightFunction takes a function first, as in (x, z) => metres.');
      }
      const grid = withDefaults(options, ['minHeight', 'maxHeight']);
      const { cellSize } = grid;

      async function evaluate(
        block: Required<SampleBlock>,
        signal: AbortSignal,
      ): Promise<Float32Array> {
        const { col, row, width, height, stride } = block;
        const [cellX, cellZ] = typeof cellSize === 'number' ? [cellSize, cellSize] : cellSize;
        const heights = new Float32Array(width * height);
        const run = (count: number): void => {
          for (let n = count * RUN, end = Math.min(n + RUN, heights.length); n < end; n++) {
            const x = fromCentre(col + (n % width) * stride, grid.width) * cellX;
            const z = fromCentre(row + Math.floor(n / width) * stride, grid.height) * cellZ;
            const metres = heightAt(x, z);
            if (typeof metres !== 'number') {
              throw new TypeError(
                `The function must return a number, but gave ${String(metres)} at x = ${x}, z = ${z}.`,
              );
            }
            heights[n] = metres;
          }
        };
        await inTimeSlices(Math.ceil(heights.length / RUN), run, signal);
        return heights;
      }

      return {
        ...grid,
        read: (block, signal) => turns.take(() => evaluate(block, signal)),
      };
    },
  };
}

const fromCentre = (sample: number, samples: number): number =>
  Math.min(sample, samples - 1) - (samples - 1) / 2;
