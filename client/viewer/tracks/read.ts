/** GPX, KML and GeoJSON, all as GeoJSON. */
import { gpx, kml } from '@tmcw/togeojson';
import type { GeoJSON } from 'geojson';
import { messageOf } from '../../../shared/errors.ts';
import { formatBytes } from '../../../shared/format.ts';

/** XML takes many times its size once it is parsed. */
const MOST_BYTES = 50 * 2 ** 20;

/** Goes by what the file holds, whatever its name. Throws a message that says what is wrong with it. */
export async function readTrackFile(file: Blob): Promise<GeoJSON> {
  if (file.size > MOST_BYTES) {
    throw new Error(
      `It has ${formatBytes(file.size)}, and the limit is ${formatBytes(MOST_BYTES)}. Split it, or thin out its points.`,
    );
  }
  const text = decode(new Uint8Array(await file.arrayBuffer())).trim();
  if (text.startsWith('PK')) throw new Error('It is a zip, as a KMZ is. Drop the KML inside it.');
  if (text.startsWith('<')) return fromXml(text);
  if (!text.startsWith('{')) throw new Error('It is neither GPX, KML nor GeoJSON.');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`Its JSON is damaged: ${messageOf(error)}`, { cause: error });
  }
}

/** By the byte order mark, or else by the XML declaration. Older GPS units write Latin-1. */
function decode(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 100));
  const marked = { '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }[start.slice(0, 2)];
  const declared = /^<\?xml[^>]*encoding=["'](iso-8859-\d|windows-125\d)["']/i.exec(start)?.[1];
  return new TextDecoder(marked ?? declared).decode(bytes);
}

/** A parsed document runs no script and loads nothing. */
function fromXml(text: string): GeoJSON {
  const xml = new DOMParser().parseFromString(text, 'application/xml');
  const fault = xml.querySelector('parsererror');
  if (fault) {
    const detail = (fault.querySelector('div') ?? fault).textContent;
    throw new Error(`Its XML is damaged: ${detail.trim().split('\n')[0]}`);
  }
  const root = xml.documentElement.localName;
  if (root !== 'gpx' && root !== 'kml')
    throw new Error(`It is XML that starts with <${root}>, and not with <gpx> or <kml>.`);
  const { features } = root === 'gpx' ? gpx(xml) : kml(xml);
  const drawn = features.filter(({ geometry }) => geometry);
  return { type: 'FeatureCollection', features: drawn } as GeoJSON;
}
