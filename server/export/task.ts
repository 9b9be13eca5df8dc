import { count } from '../../shared/format.ts';
import type { OnProgress } from '../pool/progress.ts';
import { leftOutOf } from './left-out.ts';
import type { ExportPlan } from './plan.ts';
import type { Exported } from './report.ts';
import { readSamples } from './samples.ts';

/** Makes the whole file, on a worker thread. */
export async function exportTerrain(plan: ExportPlan, onProgress: OnProgress): Promise<Exported> {
  const samples = readSamples(plan.source, plan.window, (done) => onProgress(0.1 * done));
  const write =
    plan.format === 'glb'
      ? (await import('./mesh/index.ts')).exportMesh
      : (await import('./raster.ts')).exportRaster;
  const exported = await write(plan, samples, (done) => onProgress(0.1 + 0.9 * done));
  if (samples.voids > 0) {
    exported.report.warnings.push(
      `The heightmap had no data for ${count(samples.voids)} of the samples. ` +
        'Their heights are filled in, as in the viewer.',
    );
  }
  const { format, source } = plan;
  exported.report.warnings.push(...leftOutOf(`the .${format} file`, source.info, format === 'glb'));
  return exported;
}
