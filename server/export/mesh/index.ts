import type { OnProgress } from '../../pool/progress.ts';
import { Problem } from '../../../shared/problem.ts';
import { readHoles } from '../../store/extras.ts';
import { DEFAULT_TRIANGLES } from '../options.ts';
import { tooManyTriangles, type ExportPlan } from '../plan.ts';
import type { Exported } from '../report.ts';
import type { Samples } from '../samples.ts';
import { toGeometry, type Geometry } from './geometry.ts';
import { writeGlb } from './glb.ts';
import { makeLods } from '../../simplify/lods.ts';
import { GridGauge } from './grid-gauge.ts';
import { WindowHoles } from './holes.ts';
import { RimGauge } from './rim-gauge.ts';
import { cutTexture } from './texture.ts';

export async function exportMesh(
  plan: ExportPlan,
  samples: Samples,
  onProgress: OnProgress,
): Promise<Exported> {
  const { limits, maxError, lods: wanted = 1 } = plan;
  const budget = maxError === undefined ? DEFAULT_TRIANGLES : limits.triangles;
  const target = { maxError: maxError ?? 0, maxTriangles: plan.maxTriangles ?? budget };
  const holes = holesOf(plan, target.maxTriangles);
  const gauge = holes ? new RimGauge(new GridGauge(samples), holes) : new GridGauge(samples);
  const drape = await cutTexture(plan);
  const lods: (Geometry & { maxError: number })[] = [];
  const warnings: string[] = [];

  // The coarser levels together take about as long as the finest.
  const share = wanted > 1 ? 0.6 : 0.95;
  for (const whole of makeLods(gauge, target, (done) => onProgress(share * done))) {
    const lod = holes?.cutFrom(whole) ?? whole;
    if (lod.indices.length === 0)
      throw new Problem(
        422,
        'There is nothing but holes here. Give a window with some ground.',
        'window',
      );
    if (lods.length === 0 && lod.maxError > (maxError ?? Infinity)) {
      if (!plan.maxTriangles) throw tooManyTriangles(limits, 'a larger maxError or a window');
      warnings.push(`The budget does not reach an error of ${maxError} m.`);
    }
    const geometry = await toGeometry(plan, samples, lod, drape?.uvBounds);
    if (lods.push({ ...geometry, maxError: lod.maxError }) === wanted) break;
    onProgress(1 - (1 - share) / 2 ** (lods.length - 1));
  }
  if (lods.length < wanted) {
    warnings.push(`The chain ends at LOD${lods.length - 1}, where little but the border is left.`);
  }

  const report = lods.map(({ indices, positions, maxError }) => ({
    triangles: indices.length / 3,
    vertices: positions.length / 3,
    maxError,
  }));
  const bytes = await writeGlb(plan.source.info.name, lods, drape?.jpeg);
  return { bytes, report: { lods: report, warnings } };
}

function holesOf({ source, window, limits }: ExportPlan, budget: number): WindowHoles | null {
  if (!source.info.holeCount) return null;
  const holes = new WindowHoles(readHoles(source), window, source.info);
  // The mesh starts as two triangles, and each further vertex adds at most two.
  const needed = 2 + 2 * holes.rim.length;
  if (needed > limits.triangles) throw tooManyTriangles(limits, 'a window with fewer holes');
  if (needed <= budget) return holes;
  throw new Problem(
    422,
    `The outlines of the holes alone need a maxTriangles of ${needed}. Give that or more, or a window with fewer holes.`,
    'maxTriangles',
  );
}
