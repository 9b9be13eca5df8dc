/** Elevation and imagery that the user names by address. Only the browser ever asks for them. */
import { numberWithin, oneOf, toNumber, type Parser } from '../../ui/query.ts';
import type { Bounds } from '../../../shared/geo/mercator.ts';

export const ENCODINGS = ['terrarium', 'terrain-rgb'] as const;

export interface Elevation {
  elevation: string;
  encoding?: (typeof ENCODINGS)[number];
  maxZoom?: number;
  bounds?: Bounds;
}

export interface ImageryLayer {
  address: string;
  opacity: number;
}

/** Any page's address serves to tell a relative one from a `javascript:` or a `file:`. */
const BASE = 'http://localhost/';

/** MapLibre's way to name an archive is to put `pmtiles://` before its address. */
const webPartOf = (address: string): string => address.replace(/^pmtiles:\/\//, '');

export const ADDRESS: Parser<string> = {
  expected: 'an address that starts with https:// or http://, or a path on this site',
  parse(text) {
    const address = text.trim();
    const web = webPartOf(address);
    const isWeb = URL.canParse(web, BASE) && /^https?:$/.test(new URL(web, BASE).protocol);
    return web && isWeb ? address : undefined;
  },
};

/** A list of numbers with commas between, if `fits` agrees. */
export function numbers(text: string, fits: (list: number[]) => boolean): number[] | undefined {
  const list = text.split(',').map((part) => toNumber(part) ?? NaN);
  return !list.includes(NaN) && fits(list) ? list : undefined;
}

export const ELEVATION_PARAMETERS: { [Key in keyof Elevation]-?: Parser<Elevation[Key]> } = {
  elevation: ADDRESS,
  encoding: oneOf(ENCODINGS),
  maxZoom: numberWithin(0, 30, true),
  bounds: {
    expected: 'west,south,east,north in degrees',
    parse: (text) => numbers(text, (list) => list.length === 4 && list[1] < list[3]) as Bounds,
  },
};

/** Such a terrain's ID holds all that it takes to open it, and so is the same on every visit. */
const PREFIX = 'address:';

export function idOf({ elevation, encoding, maxZoom, bounds }: Elevation): string {
  return PREFIX + JSON.stringify({ elevation, encoding, maxZoom, bounds });
}

export function elevationOf(id: string | undefined): Elevation | undefined {
  return id?.startsWith(PREFIX) ? JSON.parse(id.slice(PREFIX.length)) : undefined;
}

/** A link names it by `elevation`, so that the address is checked, and never by this ID. */
export const TERRAIN_ID: Parser<string> = {
  expected: "a terrain's ID",
  parse: (text) => (text.startsWith(PREFIX) ? undefined : text),
};

/** What to call it: the host that is asked. */
export const hostOf = (address: string): string => new URL(webPartOf(address), location.href).host;

/** Whether a terrain's `error` is about what is draped on it, and not about its own tiles. */
export const isOfOverlay = ({ message }: Error): boolean => message.startsWith('An overlay ');
