/** The two ways in for files: the file chooser, and a drop anywhere on the page. */
import { messageOf } from '../../../shared/errors.ts';
import { byId } from '../../ui/dom.ts';
import { isOpened } from '../catalog/catalog.ts';
import { isScarp } from '../catalog/origin.ts';
import { notify } from '../hud/notices.ts';
import type { Viewer } from '../viewer.ts';
import { manage } from './lazy.ts';

/** A download may have such files beside its heightmap, so they are tracks only when they come alone. */
const isTrack = ({ name }: File): boolean => /\.(gpx|km[lz]|(geo)?json)$/i.test(name);

export function mountIntake(viewer: Viewer): void {
  const { editable } = viewer.catalog;
  const take = (files: File[]): void => {
    if (files.length > 0 && files.every(isTrack)) viewer.tracksCame.emit(files);
    else if (isScarp(files)) viewer.scarpCame.emit(files[0]);
    else manage((actions) => (editable ? actions.importFiles : actions.openFiles)(viewer, files));
  };
  if (!editable) byId('drop-terrain').querySelector('h2')!.textContent = 'Open a heightmap';

  const chooser = byId<HTMLInputElement>('chooser');
  byId('add').onclick = () => chooser.click();
  chooser.onchange = () => {
    const files = [...chooser.files!];
    // Otherwise choosing the same file again would be no change.
    chooser.value = '';
    if (files.length > 0) take(files);
  };

  const [overlay, asTerrain, asTexture] = ['drop', 'drop-terrain', 'drop-texture'].map((id) =>
    byId(id),
  );
  const onFiles = (
    type: 'dragenter' | 'dragover' | 'drop',
    act: (event: DragEvent) => void,
  ): void =>
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      act(event);
    });
  const isTexture = ({ target }: DragEvent): boolean => target === asTexture;

  let entered: EventTarget | null = null;
  onFiles('dragenter', ({ target }) => {
    entered = target;
    overlay.hidden = false;
    asTexture.hidden = !viewer.current || isOpened(viewer.current) || !editable;
    byId('drop-name').textContent = viewer.current?.name ?? '';
  });
  // A drag enters the next element before it leaves the last, unless it leaves the page.
  addEventListener('dragleave', ({ target }) => (overlay.hidden ||= target === entered));
  onFiles('dragover', (event) => {
    asTexture.classList.toggle('over', isTexture(event));
    asTerrain.classList.toggle('over', !isTexture(event));
  });
  onFiles('drop', (event) => {
    overlay.hidden = true;
    const draped = isTexture(event) && viewer.current;
    droppedFiles(event.dataTransfer!).then(
      (files) =>
        draped && !files.every(isTrack) && !isScarp(files)
          ? manage((actions) => actions.putTexture(viewer, draped, files))
          : take(files),
      (error: unknown) =>
        notify({
          key: 'drop',
          tone: 'error',
          title: 'The drop cannot be read',
          lines: [messageOf(error)],
        }),
    );
  });
}

/** A folder stands for the files in it, each named by its path: `dem/a.tif` is not `slope/a.tif`. */
async function droppedFiles({ items }: DataTransfer): Promise<File[]> {
  const reads = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesIn(entry) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(reads)).flat();
}

async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.name.startsWith('.')) return [];
  if (entry.isFile) {
    const file = await new Promise<File>((...settle) =>
      (entry as FileSystemFileEntry).file(...settle),
    );
    return [new File([file], entry.fullPath.slice(1), file)];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) =>
      reader.readEntries(...settle),
    );
    if (batch.length === 0) return files;
    for (const child of batch) files.push(...(await filesIn(child)));
  }
}
