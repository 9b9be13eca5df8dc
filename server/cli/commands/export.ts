import { accessSync, constants, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { replaceWith, writingTo } from '../../export/destination.ts';
import { exportOptionsSchema, type ExportOptions, type Format } from '../../export/options.ts';
import { COMMAND_LIMITS, planExport } from '../../export/plan.ts';
import type { LodReport, RasterReport } from '../../export/report.ts';
import { count, formatBytes } from '../../../shared/format.ts';
import { stage } from '../../pool/pool.ts';
import { Problem } from '../../../shared/problem.ts';
import { texturePathOf, writeArchives } from '../../publish/archives.ts';
import { dataFlag, jsonFlag, type Flags } from '../flags.ts';
import { printable, printJson, warn, withProgress } from '../output.ts';
import { withSession } from '../session.ts';

type ExportFlags = Flags & ExportOptions & { force?: boolean };

/** Unity's import dialog looks for .raw. */
const EXTENSIONS: Record<string, Format | 'pmtiles'> = {
  '.glb': 'glb',
  '.png': 'png',
  '.r16': 'r16',
  '.raw': 'r16',
  '.pmtiles': 'pmtiles',
};

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write a terrain as a mesh, a 16-bit heightmap, or an archive for Terrain.load')
    .argument('<id>', 'as `scarp list` shows it')
    .argument('<file>', 'a name that ends in .glb, .png, .r16, .raw or .pmtiles', checkName)
    .option('--force', 'replace the file if it exists')
    .addOption(dataFlag())
    .addOption(jsonFlag())
    .action(run);
  for (const [name, optional] of Object.entries(exportOptionsSchema.shape)) {
    const schema = optional.unwrap();
    const kebab = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const flag = new Option(`--${kebab} <value>`, schema.description).argParser((text) => {
      const { data, error } = schema.safeParse(text);
      if (error) throw new InvalidArgumentError(`It ${error.issues[0].message}.`);
      return data;
    });
    command.addOption(flag.helpGroup('Export options:'));
  }
}

const formatOf = (file: string): Format | 'pmtiles' => EXTENSIONS[extname(file).toLowerCase()];

function checkName(file: string): string {
  if (formatOf(file) === 'pmtiles' && !file.endsWith('.pmtiles')) {
    throw new InvalidArgumentError('Write .pmtiles in lower case, by which Terrain.load knows it.');
  }
  if (formatOf(file)) return file;
  throw new InvalidArgumentError('It must end in .glb, .png, .r16, .raw or .pmtiles.');
}

async function run(id: string, file: string, flags: ExportFlags): Promise<void> {
  const options = Object.entries(flags).filter(([name]) => name in exportOptionsSchema.shape);
  const format = formatOf(file);
  if (format === 'pmtiles') {
    if (options.length === 0) return exportArchive(id, file, flags);
    throw new Problem(400, `${options[0][0]} does not apply to .pmtiles files. Leave it out.`);
  }
  const { bytes, report } = await withSession(flags, async ({ store, pool, signal }) => {
    const { source } = store.get(id);
    const plan = planExport(source, format, Object.fromEntries(options), COMMAND_LIMITS);
    await writingTo(file, () => checkPlace(file, flags.force));
    const exported = await withProgress(basename(file), (onProgress) =>
      pool.run('exportTerrain', plan, { signal, onProgress }),
    );
    await replaceWith(file, exported.bytes);
    return exported;
  });

  report.warnings.forEach((sentence) => warn(sentence));
  if (flags.json) return printJson({ file, bytes: bytes.length, ...report });
  console.log(`Wrote ${printable(file)} (${formatBytes(bytes.length)})`);
  const lines = 'lods' in report ? report.lods.map(describeLod) : describeRaster(report);
  for (const line of lines) console.log(`  ${line}`);
}

async function exportArchive(id: string, file: string, flags: ExportFlags): Promise<void> {
  const report = await withSession(flags, async ({ store, pool, signal }) => {
    const terrain = store.get(id);
    const texture = terrain.texture ? texturePathOf(file) : null;
    for (const path of texture ? [file, texture] : [file]) {
      await writingTo(path, () => checkPlace(path, flags.force));
    }
    const bytes = await withProgress(basename(file), async (onProgress) => {
      await pool.run('verifyTerrain', terrain.source, stage({ signal, onProgress }, 0, 0.5));
      return writeArchives(pool, terrain, file, stage({ signal, onProgress }, 0.5, 1));
    });
    return { file, texture, bytes, warnings: terrain.losses };
  });

  report.warnings.forEach((sentence) => warn(sentence));
  if (flags.json) return printJson(report);
  const names = report.texture ? `${file} and ${report.texture}` : file;
  console.log(`Wrote ${printable(names)} (${formatBytes(report.bytes)})`);
  if (report.texture) console.log('  The second is the texture. Keep it beside the first.');
}

/** Before the work, which may take minutes. */
function checkPlace(file: string, force = false): void {
  accessSync(dirname(file), constants.W_OK);
  if (statSync(file, { throwIfNoEntry: false }) && !force) {
    throw new Problem(409, `${file} exists. Choose another name, or replace it with --force.`);
  }
}

function describeLod({ triangles, maxError }: LodReport, level: number): string {
  const error = Number(maxError.toPrecision(4));
  return `LOD${level}  ${count(triangles)} triangles, error ${error} m`;
}

function describeRaster(report: RasterReport): string[] {
  const { width, height, cellSize, heightScale, heightOffset, unity, unreal } = report;
  const list = (...values: number[]): string =>
    values.map((value) => Number(value.toPrecision(8))).join(', ');
  const suitsUnity = width === height && /^10{4,11}1$/.test(width.toString(2));
  return [
    `${width}×${height} samples, ${list(...cellSize).replace(', ', '×')} m apart`,
    `metres = value × ${list(heightScale)} + ${list(heightOffset)}`,
    `Unity   terrain size ${list(...unity.size)}; position y ${list(unity.positionY)}` +
      (suitsUnity ? '' : ' (Unity needs a --size such as 513, 1025, 2049 or 4097)'),
    `Unreal  scale ${list(...unreal.scale)}; location z ${list(unreal.locationZ)}`,
  ];
}
