import type { Terrain } from 'scarp';
import { imagery } from 'scarp/geo';
import { messageOf } from '../../../shared/errors.ts';
import { dismiss, notify } from '../hud/notices.ts';
import { isPlaced } from '../shape.ts';
import { hostOf, isOfOverlay } from '../state/addresses.ts';
import type { Viewer } from '../viewer.ts';

interface Draped {
  address: string;
  overlay: ReturnType<typeof imagery>;
}

/** Where a source states no credit, the name of its host stands in. */
async function credit({ address, overlay }: Draped): Promise<void> {
  await overlay.ready;
  if (overlay.attribution.length === 0) overlay.attribution = [{ text: hostOf(address) }];
}

/** Keeps the link's imagery on whichever terrain is on the stage, beneath any tracks. */
export function drapeImagery(viewer: Viewer): void {
  const { stage } = viewer;
  let terrain: Terrain | undefined;
  let draped: Draped[] = [];
  let hasWarned = false;

  const follow = (): void => {
    const shown = stage.shown?.terrain;
    if (shown !== terrain) {
      [terrain, draped] = [shown, []];
      shown?.addEventListener('error', ({ error }) => void warn(error));
      forgetWarning();
    }
    const layers = shown && isPlaced(shown.info) ? viewer.imagery.value : [];
    // A layer that stays keeps its overlay, and so its tiles.
    const spare = draped;
    draped = layers.flatMap(({ address, opacity }, index) => {
      const kept = spare.findIndex((other) => other.address === address);
      const layer = kept >= 0 ? spare.splice(kept, 1)[0] : open(address);
      layer.overlay.opacity = opacity;
      if ([...shown!.overlays][index] !== layer.overlay) shown!.overlays.add(layer.overlay, index);
      if (kept < 0) watch(layer);
      return layer;
    });
    for (const { address, overlay } of spare) {
      shown!.overlays.remove(overlay);
      dismiss(`imagery ${address}`);
      forgetWarning();
    }
    stage.scenery.draped = layers.some(({ opacity }) => opacity >= 0.5);
  };

  const open = (address: string): Draped => ({ address, overlay: imagery(address) });

  const watch = (layer: Draped): void =>
    void stage.waitFor(credit(layer)).catch((error: unknown) => {
      if (!draped.includes(layer)) return;
      const title = `The imagery of ${hostOf(layer.address)} cannot be shown`;
      notify({ key: `imagery ${layer.address}`, tone: 'error', title, lines: [messageOf(error)] });
    });

  /** For tiles. They are tried again and again, so it warns once, until a layer is removed. */
  async function warn(error: Error): Promise<void> {
    if (!isOfOverlay(error)) return;
    const openings = await Promise.allSettled(draped.map(({ overlay }) => overlay.ready));
    const isOfOpening = openings.some((one) => 'reason' in one && one.reason === error.cause);
    if (hasWarned || isOfOpening) return;
    hasWarned = true;
    const lines = [messageOf(error.cause)];
    notify({ key: 'imagery', tone: 'error', title: 'Some imagery does not arrive', lines });
  }

  function forgetWarning(): void {
    hasWarned = false;
    dismiss('imagery');
  }

  viewer.opened.on(follow);
  viewer.imagery.watch(follow);
}
