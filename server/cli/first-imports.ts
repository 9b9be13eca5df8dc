/** What `scarp serve` imports before it listens. The same files get the same ID, so nothing piles up. */
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../shared/errors.ts';
import { knownProblem } from '../failure.ts';
import { makeFolderDurably, syncFolder, writeDurably } from '../files.ts';
import { gatherLocal, heightmapsIn, stableId, type LocalHeightmap } from '../import/local-files.ts';
import { printable, warn } from './output.ts';
import { importLocal, type Session } from './session.ts';

export async function importOnce(
  session: Session,
  heightmap: LocalHeightmap,
  id = stableId(heightmap),
): Promise<string> {
  if (!session.store.has(id)) {
    console.error(`Importing ${printable(heightmap.name)}...`);
    await importLocal(session, heightmap, id);
  }
  return id;
}

/** An empty file in imported/ remembers each, so that a deleted terrain does not come back. */
export async function importFolder(session: Session, folder: string): Promise<void> {
  const marks = join(session.store.folder, 'imported');
  for (const named of heightmapsIn(folder)) {
    try {
      const heightmap = gatherLocal(named);
      const id = stableId(heightmap);
      if (existsSync(join(marks, id))) continue;
      await importOnce(session, heightmap, id);
      await makeFolderDurably(marks);
      await writeDurably(join(marks, id), '');
      await syncFolder(marks);
    } catch (error) {
      session.signal.throwIfAborted();
      warn(
        `${basename(named.path)} was not imported. ${knownProblem(error)?.detail ?? messageOf(error)}`,
      );
    }
  }
}
