import { join } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { count, formatBytes } from '../../../shared/format.ts';
import { datumSchema } from '../../maps/quantized-mesh/datum.ts';
import { publish } from '../../publish/publish.ts';
import type { TilesetOptions } from '../../publish/tilesets.ts';
import { dataFlag, jsonFlag, type Flags } from '../flags.ts';
import { printable, printJson, warn, withProgress } from '../output.ts';
import { withSession } from '../session.ts';

export function addPublish(program: Command): void {
  const command = program
    .command('publish')
    .description('write the viewer and a terrain as static files, for any web server or CDN')
    .argument('<id>', 'as `scarp list` shows it')
    .argument('<dir>', 'a new folder, or one to add the terrain to')
    .addOption(dataFlag())
    .addOption(jsonFlag())
    .action(run);
  const mapFlags = [
    new Option('--terrarium', 'also write Terrarium tiles, for MapLibre'),
    new Option('--url <address>', 'where the folder will be served, for their TileJSON').argParser(
      toFolderUrl,
    ),
    new Option('--quantized-mesh', 'also write quantized-mesh tiles, for CesiumJS'),
    new Option(
      '--datum <name>',
      "what the terrain's heights are above, for those; egm96 by default",
    )
      .choices(datumSchema.options)
      .implies({ quantizedMesh: true }),
  ];
  for (const flag of mapFlags) command.addOption(flag.helpGroup('Map tiles:'));
}

function toFolderUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !/[?#]/.test(text))
    return url.href.replace(/\/?$/, '/');
  throw new InvalidArgumentError("It must be a folder's address, as in https://example.com/site/.");
}

async function run(id: string, folder: string, flags: Flags & TilesetOptions): Promise<void> {
  const published = await withSession(flags, (session) =>
    withProgress(folder, (onProgress) =>
      publish(session, { ...flags, id, folder }, { signal: session.signal, onProgress }),
    ),
  );
  const { archive, bytes, tilesets = [], terrains, warnings } = published;
  for (const sentence of warnings) warn(sentence);
  if (flags.json) return printJson({ folder, ...published });
  const held = terrains.length > 1 ? `${terrains.length} terrains` : 'this terrain';
  console.log(`Published ${printable(join(folder, archive))} (${formatBytes(bytes)})`);
  for (const { index, tiles } of tilesets) {
    console.log(`Published ${printable(join(folder, index))} (${count(tiles)} tiles)`);
  }
  console.log(`The folder has the viewer and ${held}. Its host must answer Range requests.`);
}
