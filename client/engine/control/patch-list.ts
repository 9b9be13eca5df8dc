/**
 * The instance records of one view, sorted by template. shaders/patch.glsl reads them.
 *
 * A record is eight 32-bit words. Levels are (level - 1) × LEVEL_STEPS, in 12 bits.
 *
 *   0     column of the north-west corner
 *   1     its row
 *   2     log2 of the size in cells | the tile's layer << 8
 *   3     inner level along u | along v << 12
 *   4..7  for each side: level | WHOLE_SIDE << 12, or, where two smaller patches lie across it,
 *         the first one's level | the second one's << 12 | their tile's layer << 24
 */
import { isLess, larger } from '../../../shared/lod/branchless.ts';
import type { Spacing } from '../../../shared/tessellator/spacing.ts';
import type { Culler } from './culler.ts';
import { NONE, SIDES, type Nodes } from './nodes.ts';
import type { Refiner } from './refiner.ts';
import { divideUp, LEVEL_STEPS, MAX_TEMPLATES, patchesPerInstance } from './template-set.ts';

export const RECORD_WORDS = 8;
export const WHOLE_SIDE = 0xfff;

/** Records fill whole rows of the texture that carries them. */
export const RECORDS_PER_ROW = 256;

export class PatchList {
  /** For each template: its visible patches from near to far, then those kept for shadows. */
  records = new Uint32Array(0);
  /** Where each of those runs starts, two for each template, and where the last one ends. */
  readonly starts = new Int32Array(2 * MAX_TEMPLATES + 1);
  /** How the levels are to be spaced, and the cells along the side of a control grid. */
  spacing: Spacing = 'fractional_even';
  gridCells = 1;
  patches = 0;
  culled = 0;
  /** Of the visible patches, as they are submitted: collapsed ones and padding included. */
  triangles = 0;
  drawCalls = 0;

  private unsorted = new Uint32Array(0);
  private runs = new Uint8Array(0);
  private readonly cursors = new Int32Array(2 * MAX_TEMPLATES + 1);

  fill(nodes: Nodes, culler: Culler, refiner: Refiner): void {
    const { shown, count } = culler;
    this.spacing = refiner.spacing;
    this.gridCells = refiner.gridCells;
    this.patches = shown;
    this.culled = nodes.leaves - shown;
    this.reserve(count);
    this.write(nodes, culler, refiner);
    this.sort(count);

    this.triangles = this.drawCalls = 0;
    const { templates } = refiner.templates;
    for (let t = 0; t < templates.length; t++) {
      const count = this.starts[2 * t + 1] - this.starts[2 * t];
      if (count === 0) continue;
      const batch = patchesPerInstance(templates[t], count);
      this.triangles += divideUp(count, batch) * batch * templates[t].triangles;
      this.drawCalls++;
    }
  }

  private reserve(records: number): void {
    if (records < this.runs.length) return;
    const capacity = Math.max(RECORDS_PER_ROW, 2 ** Math.ceil(Math.log2(records + 1)));
    this.records = new Uint32Array(capacity * RECORD_WORDS);
    this.unsorted = new Uint32Array(capacity * RECORD_WORDS);
    this.runs = new Uint8Array(capacity);
  }

  /** Writes each leaf's record, and counts it towards its run. */
  private write(nodes: Nodes, { leaves, shown, count }: Culler, refiner: Refiner): void {
    const { unsorted, runs, starts } = this;
    const { beside, firstChild, tile } = nodes;
    const { width, height, wraps } = nodes.pyramid;
    const { templates } = refiner;
    starts.fill(0);
    for (let n = 0, at = 0; n < count; n++, at += RECORD_WORDS) {
      const leaf = leaves[n];
      let whole = LEVEL_STEPS;
      let split = 0;
      for (let side = 0; side < SIDES; side++) {
        const across = beside[SIDES * leaf + side];
        const children = firstChild[across];
        if (children === NONE) {
          const level = refiner.edgeLevel(nodes, leaf, side, across);
          whole = larger(whole, level);
          unsorted[at + 4 + side] = wholeSide(level);
        } else {
          const levels = splitLevels(nodes, leaf, side, children, refiner);
          split = larger(split, higherOf(levels));
          unsorted[at + 4 + side] = levels | (tile[children >> 2].layer << 24);
        }
      }

      let alongU = refiner.innerLevel(nodes, leaf, 0);
      let alongV = refiner.innerLevel(nodes, leaf, 1);
      const isOne = alongU === LEVEL_STEPS || alongV === LEVEL_STEPS;
      if (isOne && (Math.max(whole, alongU, alongV) > LEVEL_STEPS || split > 0)) {
        // In a patch that is divided at all, an inner level of 1 counts as 1 + ε.
        const least = LEVEL_STEPS + (refiner.spacing === 'equal' ? LEVEL_STEPS : 1);
        alongU = Math.max(alongU, least);
        alongV = Math.max(alongV, least);
      }
      // Vertices past the terrain's border are moved onto it. A side out there is divided like the
      // interior, so that it lands on the interior's vertices and leaves no upright slivers.
      const west = nodes.west[leaf];
      const north = nodes.north[leaf];
      const size = nodes.size[leaf];
      if (west + size >= width && !wraps) {
        unsorted[at + 6] = wholeSide(alongV);
        whole = Math.max(whole, alongV);
      }
      if (north + size >= height) {
        unsorted[at + 7] = wholeSide(alongU);
        whole = Math.max(whole, alongU);
      }

      unsorted[at] = west;
      unsorted[at + 1] = north;
      unsorted[at + 2] = (31 - Math.clz32(size)) | (tile[leaf >> 2].layer << 8);
      unsorted[at + 3] = packLevels(alongU, alongV);
      const run = 2 * templates.fit(Math.max(alongU, alongV), whole, split) + (n < shown ? 0 : 1);
      runs[n] = run;
      starts[run + 1]++;
    }
  }

  /** A counting sort, which keeps each run's order. */
  private sort(count: number): void {
    const { starts, cursors, runs, records, unsorted } = this;
    for (let run = 1; run < starts.length; run++) starts[run] += starts[run - 1];
    cursors.set(starts);
    for (let n = 0; n < count; n++) {
      const to = cursors[runs[n]]++ * RECORD_WORDS;
      const from = n * RECORD_WORDS;
      for (let k = 0; k < RECORD_WORDS; k += 4) {
        records[to + k] = unsorted[from + k];
        records[to + k + 1] = unsorted[from + k + 1];
        records[to + k + 2] = unsorted[from + k + 2];
        records[to + k + 3] = unsorted[from + k + 3];
      }
    }
  }
}

/** The packed levels of the two edges along a leaf's side, which belong to the `children` across it. */
function splitLevels(
  nodes: Nodes,
  leaf: number,
  side: number,
  children: number,
  refiner: Refiner,
): number {
  const axis = 1 << (side & 1);
  let first = children + axis * isLess(side, 2);
  // West of a globe's seam, the terrain may end within the western children.
  if (nodes.size[first] === 0) first--;
  const second = nodes.size[first + 3 - axis] > 0 ? first + 3 - axis : first;
  return packLevels(
    refiner.edgeLevel(nodes, first, side ^ 2, leaf),
    refiner.edgeLevel(nodes, second, side ^ 2, leaf),
  );
}

function higherOf(packed: number): number {
  return larger(packed & 0xfff, packed >> 12) + LEVEL_STEPS;
}

function packLevels(first: number, second: number): number {
  return (first - LEVEL_STEPS) | ((second - LEVEL_STEPS) << 12);
}

function wholeSide(level: number): number {
  return (level - LEVEL_STEPS) | (WHOLE_SIDE << 12);
}
