/** A published site has no server to import into, so it reads dropped files in the page. */
import { messageOf } from '../../../shared/errors.ts';
import { byId } from '../../ui/dom.ts';
import { sourceOf } from '../editor/files/origin.ts';
import { dismiss, notify } from '../hud/notices.ts';
import type { Viewer } from '../viewer.ts';
import { Declined, supplyingNeeds } from './needs.ts';
import { Refusal } from './requests.ts';
import { nameOf, progressCard } from './transfer.ts';

export async function openFiles(viewer: Viewer, files: File[]): Promise<void> {
  const [key, name, aborter] = ['opened file', nameOf(files), new AbortController()];
  const { signal } = aborter;
  const { card, onProgress } = progressCard(name, aborter);
  onProgress('reading', 0);
  dismiss(key);
  byId('notices').append(card);
  try {
    const { grid, origin } = await supplyingNeeds(async (options) => {
      try {
        const origin = { files, options };
        return { origin, grid: await sourceOf(origin).open({ signal, fetchOptions: {} }) };
      } catch (error) {
        throw new Refusal({ detail: messageOf(error), needs: (error as Partial<Refusal>).needs });
      }
    });
    const id = viewer.catalog.keepOpened({ open: () => grid }, origin);
    await viewer.open({ id, name: grid.name ?? name });
    if (viewer.current?.id !== id) return;
    const lines = [
      ...viewer.current.warnings,
      'It stays in this page, and is gone after a reload unless you edit it.',
    ];
    const tone = lines.length > 1 ? undefined : 'good';
    notify({ key, tone, title: `${viewer.current.name} is open`, lines });
  } catch (error) {
    if (signal.aborted || error instanceof Declined) {
      notify({ key, tone: 'good', title: `${name} is cancelled` });
    } else {
      notify({ key, tone: 'error', title: `${name} cannot be opened`, lines: [messageOf(error)] });
    }
  } finally {
    card.remove();
  }
}
