import { localToLonLat, lonLatToLocal } from 'scarp/geo';
import { expect, onTestFinished, test } from 'vitest';
import { Land } from '../../../../client/viewer/camera/land.ts';
import { Rig } from '../../../../client/viewer/camera/rig.ts';
import { formatLonLat } from '../../../../client/viewer/format.ts';
import { Globe } from '../../../../client/viewer/globe/globe.ts';
import { onGlobe, placeOf, poseAt } from '../../../../client/viewer/globe/index.ts';
import { groundAt } from '../../../../client/viewer/globe/places.ts';
import { shapeFor } from '../../../../client/viewer/shape.ts';
import { degrees } from '../../../../client/viewer/world/degrees.ts';
import { cellsRound } from '../../../../shared/geo/span.ts';
import { earthOfPixels, slopeOf } from './support.ts';

test('a view that goes from flat to globe and back is the same, and keeps its true heading', async () => {
  const [flat, globe] = [await slopeOf('flat'), await slopeOf('globe')];
  flat.scale.y = 2;
  onTestFinished(() => void (flat.scale.y = 1));
  const pose = { x: 600, y: 5000, z: -900, heading: 0, pitch: -20 };
  const place = placeOf({ terrain: flat, rig: new Rig(new Land(flat), pose) });
  expect(place.height).toBe(2500);
  // The convergence of UTM is the longitude from its meridian times the sine of the latitude.
  expect(place.heading + 360).toBeCloseTo((place.lon + 123) * Math.sin(place.lat / 57.29578), 1);

  const { rig } = onGlobe(globe, () => null);
  rig.pose = poseAt(globe, place, 1);
  const back = poseAt(flat, placeOf({ terrain: globe, rig }), 2);
  back.heading = ((back.heading + 180) % 360) - 180;
  for (const key of Object.keys(pose)) expect(back[key]).toBeCloseTo(pose[key], 2);
});

test.each(['flat', 'globe'])('the ground has its height at any stride, %s', async (shape) => {
  const terrain = await slopeOf(shape);
  const place = localToLonLat(terrain, terrain.sampleToLocal(197.5, 40.2, 0));
  for (const metres of [0, 500])
    expect(await groundAt(terrain, place, metres)).toBeCloseTo(1592.5, 1);
  expect(await groundAt(terrain, { lon: 7, lat: 45 })).toBeNaN();
});

test.each([
  ['the Earth', [-180, -85, 180, 85], {}, 'globe'],
  ['Europe', [-10, 36, 30, 70], {}, 'globe'],
  ['the Pacific, across the antimeridian', [160, -5, -160, 5], {}, 'globe'],
  ['Svalbard, which is wide only in degrees', [10, 76, 34, 81], {}, 'flat'],
  ['an SRTM tile', [1, 42, 2, 43], {}, 'flat'],
  ['the Earth by a link with its camera in metres', [-180, -85, 180, 85], { camera: {} }, 'flat'],
  ['a terrain with no place', null, { values: { shape: 'globe' } }, 'flat'],
])('%s has the right shape', (_, bounds, link, shape) => {
  const info = { bounds, georeference: bounds && {} };
  expect(shapeFor(info, { values: { shape: 'auto' }, ...link })).toBe(shape);
});

test.each([
  ['-121.69', -121.69],
  [' 121,69° w ', -121.69],
  ['W 121° 41′ 24″', -121.69],
  [`7°30'E`, 7.5],
  ['−0.5', -0.5],
  ['', undefined],
  ['181', undefined],
  ['-12 W', undefined],
  ['12 N', undefined],
  ['12° 61′', undefined],
  ['45.37, -121.69', undefined],
])('a longitude of “%s” is %s', (text, value) => {
  const parsed = degrees('EW', 180).parse(text);
  expect(parsed && Number(parsed.toFixed(9))).toBe(value);
});

test('what the readout shows can be typed in again', () => {
  const [lat, lon] = formatLonLat([-179.5, -16]).split(', ');
  expect([lat, lon]).toEqual(['16.00000° S', '179.50000° W']);
  expect([degrees('EW', 180).parse(lon), degrees('NS', 90).parse(lat)]).toEqual([-179.5, -16]);
});

test('the cell that closes a globe is ground like any other', async () => {
  const terrain = await earthOfPixels();
  expect(cellsRound(terrain)).toBe(180);
  const place = { lon: -179.5, lat: 1 };
  expect(await groundAt(terrain, place)).toBeCloseTo(6000, 3);
  const { height } = localToLonLat(terrain, lonLatToLocal(terrain, place.lon, place.lat));
  expect(new Globe(terrain).admit({ ...place, height: -9000 }).height).toBeCloseTo(height + 2, 0);
});
