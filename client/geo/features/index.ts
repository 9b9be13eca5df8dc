import { check } from '../../../shared/checks.ts';
import { GeoOverlay, OVERLAY_CHECKS, type OverlayOptions } from '../geo-overlay.ts';
import type { GridMap, OverlayContext, Painter } from '../grid-map.ts';
import type { Pen } from '../worker/draw.ts';
import { paintWorker } from '../worker/index.ts';
import { readGeoJson, type Contents, type GeoJson } from './read.ts';
import { reachOf, Shapes } from './shapes.ts';
import { pensFor, type Styling } from './style.ts';

const NOTHING = { type: 'FeatureCollection', features: [] };

/** All that follows from the data and the style. */
interface State {
  data: GeoJson;
  style: Styling;
  contents: Contents;
  pens: (Pen | null)[];
  reach: number;
}

export class Features extends GeoOverlay {
  #state!: State;
  /** Until its data has come, or other data has been set. */
  #address?: string | URL;
  readonly #fetchOptions: OverlayOptions['fetchOptions'];

  /** @internal */
  constructor(source: GeoJson | string | URL, style: Styling, options: OverlayOptions) {
    super(options);
    const isAddress = typeof source === 'string' || source instanceof URL;
    this.#set(isAddress ? NOTHING : source, style);
    this.#address = isAddress ? source : undefined;
    this.#fetchOptions = options.fetchOptions;
  }

  /** It is read when it is set, so set it again after changing it. */
  get data(): GeoJson {
    return this.#state.data;
  }

  set data(data: GeoJson) {
    this.#set(data, this.style);
    this.#address = undefined;
  }

  get style(): Styling {
    return this.#state.style;
  }

  set style(style: Styling) {
    this.#set(this.data, style, this.#state.contents);
  }

  /** @internal */
  protected async painterFor(
    grid: GridMap,
    { signal: lifetime }: OverlayContext,
  ): Promise<Painter> {
    const fetched =
      this.#address &&
      (await fetchJson(this.#address, { ...this.#fetchOptions, signal: lifetime }));
    if (this.#address) this.data = fetched as GeoJson;

    const projected = new WeakMap<Contents, Promise<Shapes>>();
    const shapesOf = ({ contents }: State): Promise<Shapes> => {
      if (!projected.has(contents))
        projected.set(contents, Shapes.of(contents.parts, grid, lifetime));
      return projected.get(contents)!;
    };
    await shapesOf(this.#state);
    return async (tile, signal) => {
      const state = this.#state;
      const { finer, ...drawing } = await (
        await shapesOf(state)
      ).drawingOf(tile, state.pens, state.reach, signal);
      if (drawing.shapes.length === 0) return { finer };
      return { finer, ...(await paintWorker.run('draw', drawing, [drawing.shapes])) };
    };
  }

  /** Changes nothing if either is wrong. */
  #set(data: GeoJson, style: Styling, contents = readGeoJson(data)): void {
    const pens = pensFor(contents.features, style);
    this.#state = { data, style, contents, pens, reach: reachOf(pens) };
    this.bounds = contents.bounds;
    this.repaint();
  }
}

async function fetchJson(address: string | URL, init: RequestInit): Promise<unknown> {
  const response = await fetch(address, init).catch((cause: unknown) => {
    init.signal!.throwIfAborted();
    throw new Error(
      `${address} could not be fetched. Check the address, and that its host allows this page (CORS).`,
      { cause },
    );
  });
  if (!response.ok) throw new Error(`${address} answered ${response.status}. Check the address.`);
  return response.json().catch((cause: unknown) => {
    throw new Error(`${address} is no GeoJSON file.`, { cause });
  });
}

/** The points, lines and polygons of some GeoJSON, or of the file at an address, for `terrain.overlays.add`. */
export function features(
  geoJson: GeoJson | string | URL,
  style: Styling = {},
  options: OverlayOptions = {},
): Features {
  if (typeof geoJson === 'string' && /^\s*[{[<]/.test(geoJson)) {
    throw new TypeError(
      'features takes an object or an address. Pass GeoJSON text through JSON.parse first.',
    );
  }
  return new Features(geoJson, style, check('', OVERLAY_CHECKS, options));
}
