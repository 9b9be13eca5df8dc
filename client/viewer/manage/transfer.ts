import type { TerrainInfo } from 'scarp';
import { messageOf } from '../../../shared/errors.ts';
import { byId, el } from '../../ui/dom.ts';
import { dismiss, notify } from '../hud/notices.ts';
import type { Viewer } from '../viewer.ts';
import { Declined, supplyingNeeds } from './needs.ts';
import type { Options } from './option-fields.ts';
import { Refusal, upload, type Phase, type Upload } from './requests.ts';

/** Each phase's words, and its part of the one bar. */
const PHASES: Record<Phase | 'reading', { text: string; from: number; to: number }> = {
  uploading: { text: 'Uploading', from: 0, to: 0.4 },
  queued: { text: 'Waiting for its turn', from: 0.4, to: 0.4 },
  running: { text: 'Importing', from: 0.4, to: 1 },
  reading: { text: 'Reading', from: 0.4, to: 0.4 },
};

/** Shows the progress, and any refusal. Resolves with the terrain, and the options that it took. */
export async function transfer(
  viewer: Viewer,
  request: Pick<Upload, 'method' | 'url' | 'files'>,
  given: Options = {},
): Promise<{ info: TerrainInfo; options: Options } | null> {
  const name = nameOf(request.files);
  const key = `upload ${name}`;
  const aborter = new AbortController();
  const { signal } = aborter;
  const { card, onProgress } = progressCard(name, aborter);
  const warnOfLeaving = (event: Event): void => event.preventDefault();
  dismiss(key);
  byId('notices').append(card);
  addEventListener('beforeunload', warnOfLeaving);
  try {
    const done = await supplyingNeeds(async (options) => {
      const url = `${request.url}?${new URLSearchParams(options)}`;
      card.hidden = false;
      const sending = upload({ ...request, url, signal, onProgress });
      return { info: await sending.finally(() => (card.hidden = true)), options };
    }, given);
    // The import has succeeded, whatever becomes of this.
    await viewer.refresh().catch(() => {});
    return done;
  } catch (error) {
    if (signal.aborted || error instanceof Declined) {
      notify({ key, tone: 'good', title: `${name} is cancelled` });
    } else {
      // Without the server's word, nobody knows whether the import went on.
      const title = `${name} ${error instanceof Refusal ? 'was not imported' : 'was interrupted'}`;
      notify({ key, tone: 'error', title, lines: [messageOf(error)] });
    }
    return null;
  } finally {
    card.remove();
    removeEventListener('beforeunload', warnOfLeaving);
  }
}

/** Sidecars are small, so the largest file is the one that the user thinks of, or its folder is. */
export function nameOf(files: File[]): string {
  const [largest] = files.toSorted((a, b) => b.size - a.size);
  return largest?.name.split('/')[0] ?? 'An empty folder';
}

export function progressCard(
  name: string,
  aborter: AbortController,
): { card: HTMLElement; onProgress(phase: keyof typeof PHASES, fraction: number): void } {
  const bar = el('progress', { value: 0, ariaLabel: `Progress of ${name}` });
  const status = el('p');
  const cancel = el('button', { className: 'quiet' }, 'Cancel');
  cancel.onclick = () => {
    cancel.disabled = true;
    aborter.abort();
  };
  return {
    card: el(
      'div',
      { className: 'card notice', role: 'group', ariaLabel: name },
      el('strong', {}, name),
      cancel,
      bar,
      status,
    ),
    onProgress(phase, fraction) {
      const { text, from, to } = PHASES[phase];
      bar.value = from + (to - from) * fraction;
      status.textContent = from === to ? text : `${text}: ${Math.round(100 * fraction)}%`;
    },
  };
}
