import type { Terrain } from 'scarp';
import { features } from 'scarp/geo';
import { messageOf } from '../../../shared/errors.ts';
import { byId, el } from '../../ui/dom.ts';
import type { Spot } from '../camera/pose.ts';
import { groundAt, lookAtSpot, pointOf, sampleAt } from '../globe/places.ts';
import { centreOf, metresBetween } from '../globe/sphere.ts';
import { dismiss, notify } from '../hud/notices.ts';
import { isPlaced } from '../shape.ts';
import type { Viewer } from '../viewer.ts';
import { Card } from './card.ts';
import { Flight } from './flight.ts';
import { heightAlong, profileOf, type Profile } from './profile.ts';
import { readTrackFile } from './read.ts';
import { contentsOf, type Route } from './route.ts';

const STYLE = { stroke: '#ff5a1f', strokeWidth: 4 };
/** A file of roads has thousands of lines, which are all drawn. The longest ones are listed. */
const MOST_ROUTES = 50;
/** So many of a file's points tell where it lies. */
const PROBES = 64;
/** A stalled frame does not fling the camera ahead. */
const LONGEST_FRAME_MS = 250;

/** A line of the card's list: a route, or a file that has none. */
interface Entry {
  name: string;
  route?: Route;
  points: Spot[];
  overlay: ReturnType<typeof features>;
}

/** The files that were dropped. They lie on whichever terrain is on the stage, until the page is left. */
export class Tracks {
  private entries: Entry[] = [];
  private chosen: Entry | undefined;
  private followed: { route: Route; profile: Profile; flight: Flight } | null = null;
  private share = 0;
  private frame = 0;
  private steering = false;
  private readonly marker = el('i', { id: 'track-marker', hidden: true });
  private readonly card = new Card({
    choose: (index) => void this.choose(this.entries[index], true),
    seek: (share) => {
      this.stop();
      this.moveTo(share);
    },
    flyOrStop: () => (this.frame ? this.stop() : this.fly()),
    remove: () => this.remove(),
  });

  constructor(private readonly viewer: Viewer) {
    byId('interface').prepend(this.marker);
    viewer.opened.on(() => {
      for (const overlay of new Set(this.entries.map((entry) => entry.overlay)))
        this.terrain?.overlays.add(overlay);
      void this.choose(this.chosen, false);
    });
    viewer.stage.steered.on(() => this.stop());
    viewer.stage.placed.on(() => this.steering || this.stop());
    viewer.stage.drawn.on(() => this.placeMarker());
  }

  /** The one on the stage, if it has a place on the Earth. */
  private get terrain(): Terrain | undefined {
    const terrain = this.viewer.stage.shown?.terrain;
    return terrain && isPlaced(terrain.info) ? terrain : undefined;
  }

  async add(files: File[]): Promise<void> {
    const before = this.entries.length;
    for (const file of files) {
      const key = `track ${file.name}`;
      dismiss(key);
      await this.viewer.stage.waitFor(this.read(file)).catch((error: unknown) => {
        const title = `${file.name} cannot be shown`;
        notify({ key, tone: 'error', title, lines: [messageOf(error)] });
      });
    }
    if (this.entries[before]) await this.choose(this.entries[before], true);
  }

  private async read(file: File): Promise<void> {
    const geoJson = await readTrackFile(file);
    const { routes, points } = contentsOf(geoJson, file.name);
    const overlay = features(geoJson, STYLE);
    this.terrain?.overlays.add(overlay);
    const probes = Array.from({ length: PROBES }, (_, n) => n / (PROBES - 1));
    const entries = routes.slice(0, MOST_ROUTES).map((route) => ({
      name: route.name,
      route,
      points: probes.map((share) => route.at(share * route.length)),
      overlay,
    }));
    const spread = probes.map((share) => points[Math.round(share * (points.length - 1))]);
    this.entries.push(...(routes[0] ? entries : [{ name: file.name, points: spread, overlay }]));
  }

  private remove(): void {
    const { overlay } = this.chosen!;
    this.terrain?.overlays.remove(overlay);
    this.entries = this.entries.filter((entry) => entry.overlay !== overlay);
    void this.choose(this.entries.at(-1), false);
  }

  private async choose(entry: Entry | undefined, goThere: boolean): Promise<void> {
    const { card, terrain, entries } = this;
    this.stop();
    if (entry !== this.chosen) this.share = 0;
    [this.chosen, this.followed] = [entry, null];
    this.placeMarker();
    card.list(
      entries.map(({ name }) => name),
      entries.indexOf(entry!),
    );
    if (!entry) return;
    if (!terrain) return card.say('It needs a terrain that has a place on the Earth.');
    const isCurrent = (): boolean => entry === this.chosen && terrain === this.terrain;
    card.say('Reading the heights…');
    await this.viewer.stage
      .waitFor(this.survey(entry, terrain, goThere, isCurrent))
      .catch((error: unknown) => isCurrent() && card.say(messageOf(error)));
  }

  private async survey(
    { route, points }: Entry,
    terrain: Terrain,
    goThere: boolean,
    isCurrent: () => boolean,
  ): Promise<void> {
    const { stage } = this.viewer;
    const onTerrain = points.filter((spot) => sampleAt(terrain, spot));
    if (onTerrain.length === 0) throw new Error(`It lies outside ${terrain.info.name}.`);
    const cell = Math.max(...terrain.info.cellSize);
    if (goThere) {
      const centre = centreOf(onTerrain);
      const radius = Math.max(...onTerrain.map((spot) => metresBetween(centre, spot)));
      const height = (await groundAt(terrain, centre, radius / 20)) || 0;
      const distance = Math.max(3.2 * radius, 40 * cell);
      if (isCurrent())
        stage.steer(() =>
          lookAtSpot(stage.shown!, { ...centre, height }, distance, { pitch: -50 }),
        );
    }
    const profile = route && (await profileOf(route, terrain));
    if (!isCurrent()) return;
    if (!route || !profile) return this.card.say('It has no line to fly along.');
    this.followed = { route, profile, flight: new Flight(route, profile, cell) };
    this.card.draw(route, profile);
    this.card.point(this.share);
    this.placeMarker();
  }

  private fly(): void {
    if (this.share >= 1) this.share = 0;
    let last: number | undefined;
    const step = (now: number): void => {
      const seconds = Math.min(now - (last ?? now), LONGEST_FRAME_MS) / 1000;
      last = now;
      this.frame = requestAnimationFrame(step);
      this.moveTo(Math.min(this.share + seconds / this.followed!.flight.seconds, 1));
      if (this.share >= 1) this.stop();
    };
    this.frame = requestAnimationFrame(step);
    this.card.flying = true;
  }

  private stop(): void {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.card.flying = false;
  }

  private moveTo(share: number): void {
    const { stage } = this.viewer;
    const { flight } = this.followed!;
    const stop = flight.at(share);
    stop.height = Math.max(stop.height, stage.scenery.waterSurface ?? -Infinity);
    this.steering = true;
    stage.steer(() => lookAtSpot(stage.shown!, stop, flight.distance, stop));
    this.steering = false;
    this.card.point((this.share = share));
  }

  private placeMarker(): void {
    const { marker, followed, terrain, share } = this;
    const { camera, canvas } = this.viewer.stage;
    marker.hidden = true;
    if (!followed || !terrain) return;
    const spot = followed.route.at(share * followed.route.length);
    const height = heightAlong(followed.profile.ground, share);
    const { x, y, z } = pointOf(terrain, { ...spot, height }).project(camera);
    if (!(Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= 1)) return;
    const box = canvas.getBoundingClientRect();
    marker.hidden = false;
    marker.style.left = `${box.left + (box.width * (1 + x)) / 2}px`;
    marker.style.top = `${box.top + (box.height * (1 - y)) / 2}px`;
  }
}
