import type { Terrain, TerrainInfo } from 'scarp';
import { messageOf } from '../../shared/errors.ts';
import { Catalog, isOpened, versionOf } from './catalog/catalog.ts';
import { fetchGlobeKit, isPlaced, loadInShape, shapeFor, type GlobeKit } from './shape.ts';
import { Signal, Watched } from './signal.ts';
import { Stage } from './stage.ts';
import { elevationOf, isOfOverlay, type ImageryLayer } from './state/addresses.ts';
import { FRESH_TERRAIN, type Values } from './state/fields.ts';
import { readLink, writeLink, type Link } from './state/link.ts';
import { Settings } from './state/settings.ts';
import { hideCurtain, showCurtain } from './hud/curtain.ts';
import { dismiss, notify } from './hud/notices.ts';

/** Safari refuses a page that rewrites its address more than 100 times in 30 seconds. */
const LINK_DELAY_MS = 350;
/** How often a page with nothing to show looks again. */
const RETRY_MS = 3000;

/** Decides which terrain is on the stage, and keeps the address bar in step with the view. */
export class Viewer {
  readonly settings = new Settings();
  readonly catalog = new Catalog();
  readonly stage: Stage;
  /** Another terrain is on the stage, or none. */
  readonly opened = new Signal();
  readonly imagery = new Watched<readonly ImageryLayer[]>([]);
  /** The user has brought GPX, KML or GeoJSON files. */
  readonly tracksCame = new Signal<[files: File[]]>();

  /** The user has brought a .scarp file. */
  readonly scarpCame = new Signal<[file: File]>();

  private loading: AbortController | null = null;
  private linkTimer = 0;
  private retryTimer = 0;

  constructor(canvas: HTMLCanvasElement) {
    this.stage = new Stage(canvas, this.settings);
    this.stage.drawn.on(() => {
      this.linkTimer ||= window.setTimeout(() => this.saveLink(), LINK_DELAY_MS);
    });
    this.settings.changed.on(({ shape }) => {
      if (shape !== this.settings.values.shape && !this.loading) void this.reshape(shape);
    });
    addEventListener('popstate', () => void this.followLink());
    // Whoever reaches for the address bar gets the view as it is now.
    addEventListener('blur', () => this.saveLink());
    // Terrains also come from curl and from other tabs.
    addEventListener('focus', () => {
      if (this.stage.shown) this.refresh().catch(() => {});
    });
  }

  /** The terrain on the stage, as the catalog last described it. */
  get current(): TerrainInfo | undefined {
    const info = this.stage.shown?.terrain.info;
    return this.catalog.find(info?.id) ?? info;
  }

  get link(): Link {
    const { shown, frozenAt: lodCamera } = this.stage;
    const { values } = this.settings;
    const at = shown?.rig.place;
    const camera = at ? undefined : shown?.rig.pose;
    return {
      terrain: shown?.terrain.info.id,
      camera,
      at,
      lodCamera,
      imagery: this.imagery.value,
      values,
    };
  }

  /** Shows what the address asks for, and failing that the newest terrain. */
  async followLink(): Promise<void> {
    const { faults, ...link } = readLink(location.search);
    if (faults.length > 0)
      notify({ key: 'link', title: 'Part of this link was ignored', lines: faults });
    const { shown } = this.stage;
    const isShown =
      shown !== null &&
      shown.terrain.info.id === link.terrain &&
      !this.loading &&
      link.values.shape === this.settings.values.shape &&
      shapeFor(shown.terrain.info, link) === shown.terrain.shape;
    if (isShown || !shown) this.follow(link);
    if (isShown) {
      const kit = link.at && (await this.stage.waitFor(fetchGlobeKit()));
      return this.stage.shown === shown
        ? this.stage.pose(posesOn(shown.terrain, link, kit))
        : undefined;
    }

    // A link that names its terrain need not wait for the list.
    const named = link.terrain === undefined ? null : this.load(link).then(() => null, messageOf);
    try {
      await this.catalog.refresh();
    } catch (error) {
      await named;
      return this.stall('The server cannot be reached', messageOf(error));
    }
    const fault = await named;
    if (link.terrain === undefined) return this.openNewest(link);
    if (fault === null) return;
    if (this.catalog.find(link.terrain)) return this.stall('This terrain cannot be shown', fault);

    const damage = this.catalog.unreadable.find(({ id }) => id === link.terrain)?.detail;
    const absence = isOpened({ id: link.terrain })
      ? 'It was read from a file, which the page does not keep. Drop the file again.'
      : `There is no terrain \`${link.terrain}\`. It may have been deleted.`;
    const lines = [elevationOf(link.terrain) ? fault : (damage ?? absence)];
    notify({ key: 'open', tone: 'error', title: 'The linked terrain cannot be shown', lines });
    // A service may be up again soon, so the Back button keeps its link.
    const keepsLink = Boolean(elevationOf(link.terrain)) && !shown;
    return this.openNewest(
      { imagery: link.imagery, values: { ...link.values, ...FRESH_TERRAIN } },
      keepsLink,
    );
  }

  /** Goes to a terrain's first view. The browser's Back button returns. */
  async open(info: Pick<TerrainInfo, 'id' | 'name'>): Promise<void> {
    const isAnother = this.current !== undefined && this.current.id !== info.id;
    this.saveLink();
    this.catalog.prefetch(info);
    try {
      await this.load(
        { terrain: info.id, values: { ...this.settings.values, ...FRESH_TERRAIN } },
        isAnother,
      );
      dismiss('open');
    } catch (error) {
      const title = `${info.name} cannot be shown`;
      notify({ key: 'open', tone: 'error', title, lines: [messageOf(error)] });
    }
  }

  /** Reads the list again, and follows whatever has become of the terrain on the stage. */
  async refresh(): Promise<void> {
    await this.catalog.refresh();
    const shown = this.stage.shown?.terrain.info;
    if (!shown || this.loading) return;
    const listed = this.catalog.find(shown.id);
    if (!listed) return this.openNewest({ values: { ...this.settings.values, ...FRESH_TERRAIN } });
    if (versionOf(listed) === versionOf(shown)) return;
    const sameShape = versionOf({ ...listed, texture: shown.texture }) === versionOf(shown);
    return sameShape ? this.load(this.link) : this.open(listed);
  }

  /** Loads the terrain again in the shape that the settings ask for, and keeps the place. */
  private async reshape(before: Values['shape']): Promise<void> {
    const { shown } = this.stage;
    if (!shown) return;
    const { info, shape } = shown.terrain;
    const link = { terrain: info.id, values: { ...this.settings.values, freeze: false } };
    if (shapeFor(info, link) === shape) return;
    try {
      const { placeOf } = await this.stage.waitFor(fetchGlobeKit());
      const isStale =
        this.stage.shown !== shown || this.settings.values.shape !== link.values.shape;
      if (isStale) return;
      await this.load({ ...link, at: placeOf(shown) });
      dismiss('open');
    } catch (error) {
      const title = `${info.name} cannot be shown in that shape`;
      notify({ key: 'open', tone: 'error', title, lines: [messageOf(error)] });
    }
    if (this.stage.shown === shown && !this.loading) this.settings.set({ shape: before });
  }

  private async openNewest(link: Link, asNewPage = false): Promise<void> {
    const [newest] = this.catalog.terrains;
    if (!newest) {
      this.present(null, link);
      history.replaceState(
        null,
        '',
        location.pathname + writeLink({ values: link.values, imagery: link.imagery }),
      );
      const advice = 'Drop a heightmap on this page: GeoTIFF, PNG, SRTM, EXR, RAW and more.';
      return this.stall('No terrains yet', advice);
    }
    this.catalog.prefetch(newest);
    await this.load({ ...link, terrain: newest.id }, asNewPage).catch((error: unknown) =>
      this.stall(`${newest.name} cannot be shown`, messageOf(error)),
    );
  }

  /** Resolves without showing anything if a later call overtakes it. */
  private async load(link: Link, asNewPage = false): Promise<void> {
    this.loading?.abort();
    const loading = (this.loading = new AbortController());
    const { signal } = loading;
    this.stage.expectTerrain(true);
    try {
      const [source, known] = [
        await this.catalog.sourceOf(link.terrain!),
        this.catalog.find(link.terrain),
      ];
      const { terrain, kit } = await loadInShape(source, link, known, signal);
      if (signal.aborted) return terrain.dispose();
      this.catalog.noteLoaded(link.terrain!, terrain.info);
      if (asNewPage) history.pushState(null, '');
      this.watchTiles(terrain);
      this.present(terrain, link, kit);
      clearTimeout(this.retryTimer);
      hideCurtain();
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (this.loading === loading) this.loading = null;
      this.stage.expectTerrain(this.loading !== null);
    }
  }

  private present(terrain: Terrain | null, link: Link, kit?: GlobeKit): void {
    dismiss('tiles');
    this.settings.set(link.values);
    this.stage.show(terrain, terrain ? posesOn(terrain, link, kit) : {}, kit);
    this.follow(link);
    this.opened.emit();
  }

  private follow({ values, imagery = this.imagery.value }: Link): void {
    this.settings.set(values);
    this.imagery.set(imagery);
  }

  private watchTiles(terrain: Terrain): void {
    let failing = false;
    terrain.addEventListener('error', ({ error }) => {
      if (failing || isOfOverlay(error)) return;
      failing = true;
      const lines = [error.message, 'That part stays coarse or bare until they do.'];
      notify({ key: 'tiles', tone: 'error', title: 'Some tiles do not arrive', lines });
    });
    terrain.addEventListener('progress', ({ pendingTiles }) => {
      if (!failing || pendingTiles > 0) return;
      failing = false;
      dismiss('tiles');
    });
  }

  /** Says what is wrong. While there is nothing to show, it keeps trying. */
  private stall(title: string, text: string): void {
    if (this.stage.shown) return notify({ key: 'open', tone: 'error', title, lines: [text] });
    showCurtain(title, text);
    clearTimeout(this.retryTimer);
    this.retryTimer = window.setTimeout(() => this.loading ?? this.followLink(), RETRY_MS);
  }

  private saveLink(): void {
    clearTimeout(this.linkTimer);
    this.linkTimer = 0;
    if (!this.stage.shown || this.loading) return;
    const search = writeLink(this.link);
    if (search !== location.search) history.replaceState(null, '', search);
  }
}

/** The link's cameras in the world of this terrain. */
function posesOn(terrain: Terrain, link: Link, kit?: GlobeKit): Pick<Link, 'camera' | 'lodCamera'> {
  const { at, values } = link;
  if (!at || !kit || !isPlaced(terrain.info)) return link;
  return { ...link, camera: kit.poseAt(terrain, at, values.exaggeration) };
}
