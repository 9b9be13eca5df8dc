import type { Stage } from '../stage.ts';
import { byId } from '../../ui/dom.ts';
import { formatBytes } from '../../../shared/format.ts';
import { whole } from '../../ui/format.ts';

/** Figures that change any faster cannot be read. */
const REFRESH_MS = 250;

/** What the last frames drew, and how long they took. */
export function mountFigures(stage: Stage): void {
  let times: number[] = [];
  let timer = 0;

  const refresh = (): void => {
    clearTimeout(timer);
    timer = 0;
    if (!stage.shown) return;
    const { patches, culled, triangles, drawCalls, tiles, pendingTiles, bytes } =
      stage.shown.terrain.stats;
    for (const [name, count] of Object.entries({ patches, culled, triangles, drawCalls, tiles })) {
      byId(`figure-${name}`).textContent = whole(count);
    }
    byId('figure-bytes').textContent = formatBytes(bytes);
    byId('figure-tiles').classList.toggle('pending', pendingTiles > 0);
    if (times.length === 0) return;
    const median = times.sort((a, b) => a - b)[times.length >> 1];
    byId('figure-frame').textContent = `${median.toFixed(median < 100 ? 1 : 0)} ms`;
    times = [];
  };

  let inRun = false;
  stage.timed.on((milliseconds, followed) => {
    // The last of a run seems quick, since nothing waits for the GPU. A lone frame is all there is.
    if (followed || !inRun) times.push(milliseconds);
    inRun = followed;
    timer ||= window.setTimeout(refresh, REFRESH_MS);
  });
  stage.rested.on(refresh);
}
