import type { EditFile } from '../../../../shared/edits/edit-file.ts';
import { BASE } from '../../../../shared/edits/edit-file.ts';
import { messageOf } from '../../../../shared/errors.ts';
import { notify } from '../../hud/notices.ts';
import { importFiles, openFiles } from '../../manage/actions.ts';
import { elevationOf } from '../../state/addresses.ts';
import type { Viewer } from '../../viewer.ts';
import type { Desk } from '../work/desk.ts';
import { readScarp } from './origin.ts';

/** A larger file is a whole terrain, and need not be read to tell. */
const MAX_CHANGES_BYTES = 2 ** 29;

/** A whole terrain is opened like any heightmap. Changes alone go on top of the terrain that they were made to. */
export async function openScarp(
  viewer: Viewer,
  file: File,
  openDesk: () => Promise<Desk>,
): Promise<void> {
  const title = `${file.name} cannot be opened`;
  try {
    const edits = file.size <= MAX_CHANGES_BYTES ? await readScarp(file) : null;
    const base = edits?.attachments.get(BASE);
    if (!edits || !base) return (viewer.catalog.editable ? importFiles : openFiles)(viewer, [file]);
    edits.attachments.delete(BASE);
    await showBase(viewer, new TextDecoder().decode(base), edits);
    await (
      await openDesk()
    ).act(title, async (work) => {
      await work.replaceEdits(edits);
      notify({
        key: 'draft',
        tone: 'good',
        title: `The changes in ${file.name} are shown, and not yet saved`,
      });
    });
  } catch (error) {
    notify({ key: 'editor', tone: 'error', title, lines: [messageOf(error)] });
  }
}

/**
 * A terrain that is not in the list may be there under another ID, so the one in view will do if it
 * has the same grid. A file does not get to name an address for the page to fetch.
 */
async function showBase(
  viewer: Viewer,
  id: string,
  { name, width, height }: EditFile,
): Promise<void> {
  const listed = viewer.catalog.find(id);
  if (listed && viewer.current?.id !== id) await viewer.open(listed);
  if (viewer.current?.width === width && viewer.current.height === height) return;
  const address = elevationOf(id)?.elevation;
  const where = address ? `, from \`${address}\` in the World tab,` : '';
  throw new Error(
    `It holds only the changes to ${name ?? 'a terrain'}, of ${width}×${height} samples. Open that terrain${where} and then this file again.`,
  );
}
