// The editor's work on a terrain in Node, with rays in place of a pointer.
import { heightArray } from 'scarp/sources';
import { Ray, Vector3 } from 'three';
import { TOOLS } from '../../../../client/viewer/editor/tools/tools.ts';
import { Changes } from '../../../../client/viewer/editor/work/changes.ts';
import { Workpiece } from '../../../../client/viewer/editor/work/workpiece.ts';
import { loadForTest } from '../../../support/headless.ts';

/** Cells are 10 m, and x = z = 0 is the middle. */
export function sourceOf(heightAt, [width, height] = [201, 151]) {
  const heights = Float32Array.from({ length: width * height }, (_, n) =>
    heightAt(10 * (n % width) - 5 * (width - 1), 10 * Math.floor(n / width) - 5 * (height - 1)),
  );
  return heightArray(heights, { width, height, cellSize: 10 });
}

export async function open(source, { changes = new Changes(), ...options } = {}) {
  const terrain = await loadForTest(source, options);
  const work = new Workpiece(terrain, changes, await terrain.readAttachments());
  await work.show();
  return work;
}

export const rayOf = (from, to) =>
  new Ray(new Vector3(...from), new Vector3(...to).sub(new Vector3(...from)).normalize());
export const above = (x, z) => rayOf([x, 5000, z], [x, 0, z]);

/** Each ray is a tenth of a second after the last. */
export async function stroke(work, tool, rays, brush = {}) {
  const go = TOOLS[tool].begin(work, { radius: 100, strength: 0.5, layer: 2, ...brush });
  for (const ray of rays) await go(ray, 0.1);
  work.changes.endStroke();
}

export const held = (ray, count) => Array(count).fill(ray);

export const allHeights = ({ terrain }) =>
  terrain.readHeights({ col: 0, row: 0, width: terrain.info.width, height: terrain.info.height });
