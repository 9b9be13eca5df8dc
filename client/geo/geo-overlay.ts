import type { Overlay } from 'scarp';
import { parseAttribution, type Attribution } from '../../shared/attribution.ts';
import { anObject, between, check, type Checks } from '../../shared/checks.ts';
import type { Bounds } from '../../shared/geo/mercator.ts';
import { TILE_SERVICE_CHECKS } from '../tile-service/index.ts';
import { GridMap, type OverlayContext, type Painter } from './grid-map.ts';

export interface OverlayOptions {
  /** From 0 to 1. */
  opacity?: number;
  visible?: boolean;
  /** Plain text, or HTML of which only the text and the links are kept. */
  attribution?: string | Attribution;
  /** Passed to every `fetch`. The terrain's own are not, since they may hold a key for another host. */
  fetchOptions?: Omit<RequestInit, 'signal'>;
}

export const OVERLAY_CHECKS: Checks<OverlayOptions> = {
  opacity: between(0, 1, 'a number from 0 to 1'),
  visible: [(value) => typeof value === 'boolean', 'true or false'],
  attribution: TILE_SERVICE_CHECKS.attribution,
  fetchOptions: anObject('an object'),
};

/** What imagery and features have in common. One may be on several terrains at once. */
export abstract class GeoOverlay implements Overlay {
  /** These two are complete once it is ready. */
  attribution: Attribution;
  bounds: Bounds | null = null;

  #opacity: number;
  #visible: boolean;
  #ready!: Promise<void>;
  #settle!: (opening: Promise<void>) => void;
  readonly #terrains = new Set<OverlayContext>();

  /** @internal */
  constructor({ opacity = 1, visible = true, attribution }: OverlayOptions) {
    this.#opacity = opacity;
    this.#visible = visible;
    this.attribution = parseAttribution(attribution);
    this.#ready = new Promise((resolve) => (this.#settle = resolve));
    this.#ready.catch(() => undefined);
  }

  /** Resolves once it has been added to a terrain and has opened, or rejects with the reason. */
  get ready(): Promise<void> {
    return this.#ready;
  }

  get opacity(): number {
    return this.#opacity;
  }

  set opacity(opacity: number) {
    check('', OVERLAY_CHECKS, { opacity }, ['opacity']);
    if (opacity === this.#opacity) return;
    this.#opacity = opacity;
    this.repaint();
  }

  get visible(): boolean {
    return this.#visible;
  }

  set visible(visible: boolean) {
    check('', OVERLAY_CHECKS, { visible }, ['visible']);
    if (visible === this.#visible) return;
    this.#visible = visible;
    this.repaint();
  }

  open(terrain: OverlayContext): Promise<Painter> {
    const painter = this.painterFor(new GridMap(terrain), terrain);
    this.#terrains.add(terrain);
    terrain.signal.addEventListener('abort', () => this.#terrains.delete(terrain));
    // The terrain reports a failure too, so nobody has to wait for this.
    this.#settle((this.#ready = painter.then(() => undefined)));
    this.#ready.catch(() => undefined);
    return painter;
  }

  /** @internal */
  protected abstract painterFor(grid: GridMap, terrain: OverlayContext): Promise<Painter>;

  /** @internal */
  protected repaint(): void {
    for (const terrain of this.#terrains) terrain.repaint();
  }
}
