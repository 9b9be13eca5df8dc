import { expect, test } from 'vitest';
import { elevationOf, idOf } from '../../../../client/viewer/state/addresses.ts';
import { DEFAULTS, FIELDS, LOD_FIELDS } from '../../../../client/viewer/state/fields.ts';
import { readLink, writeLink } from '../../../../client/viewer/state/link.ts';
import { LOD_CHECKS } from '../../../../shared/lod/settings.ts';

const OTHER_VALUE = {
  toggle: (field) => !field.default,
  choice: (field) => field.choices.findLast((choice) => choice !== field.default),
  number: (field) => (field.default === field.min ? field.max : field.min),
  height: () => -12.5,
};

test('every setting, the terrain and both cameras survive a link', () => {
  const link = {
    terrain: 'a b&c',
    camera: { x: -1.5, y: 3200, z: 45210.125, heading: 359.5, pitch: -10 },
    lodCamera: { x: 1, y: 2, z: 3, heading: 4, pitch: 90 },
    imagery: [],
    values: Object.fromEntries(FIELDS.map((field) => [field.key, OTHER_VALUE[field.kind](field)])),
  };
  expect(readLink(writeLink(link))).toEqual({ ...link, faults: [] });
});

test('addresses, their options and a place on the globe survive a link', () => {
  const elevation = {
    elevation: 'https://example.com/{z}/{x}/{y}.png?key=a,b&c=%2F+d',
    encoding: 'terrain-rgb',
    maxZoom: 12,
    bounds: [170, -20, -170, -10],
  };
  const link = {
    terrain: idOf(elevation),
    at: { lon: -179.12345678, lat: 89.99999999, height: 2.25, heading: 10, pitch: -5 },
    imagery: [
      { address: 'photos.pmtiles', opacity: 1 },
      { address: 'https://example.com/roads.json?a=1&opacity=0', opacity: 0.4 },
    ],
    values: DEFAULTS,
  };
  const read = readLink(writeLink(link));
  expect(read).toEqual({ ...link, faults: [] });
  expect(elevationOf(read.terrain)).toEqual(elevation);
});

test('a link holds only what differs from the defaults, and stays readable', () => {
  const camera = { x: 0, y: 4200.00004, z: 13000, heading: 0, pitch: -13 };
  const link = { terrain: 'abc', camera, values: { ...DEFAULTS, slope: 0.8 } };
  expect(writeLink(link)).toBe('?terrain=abc&camera=0,4200,13000,0,-13&slope=0.8');
});

test.each([
  'camera=1,2,3',
  'camera=1,2,,4,5',
  'camera=1,2,3,4,120',
  'camera=1,2,Infinity,4,5',
  'at=10,91,0,0,0',
  'elevation=javascript:alert(1)',
  'elevation=pmtiles://file:///tiles.pmtiles',
  'imagery=file:///a.png',
  'opacity=2',
  'terrain=address:{',
  'rule=best',
  'slope=',
  'slope=-1',
  'maxError=0',
  'wireframe=constructor',
  'snowLine=high',
])('%s is named and ignored, and the rest of the link holds', (parameter) => {
  const { values, camera, faults } = readLink(`?${parameter}&factor=3&utm_source=mail`);
  expect({ values, camera }).toEqual({ values: { ...DEFAULTS, factor: 3 }, camera: undefined });
  expect(faults).toEqual([expect.stringContaining(`\`${parameter.split('=')[0]}\` must be`)]);
});

test('no two parameters share a name', () => {
  const names = [...FIELDS.map(({ key }) => key), 'terrain', 'camera', 'lodCamera'];
  names.push('at', 'elevation', 'encoding', 'maxZoom', 'bounds', 'imagery', 'opacity');
  expect(new Set(names).size).toBe(names.length);
});

test("each of the engine's settings has a field, and the engine accepts all of its range", () => {
  expect(LOD_FIELDS.map(({ key }) => key).sort()).toEqual(Object.keys(LOD_CHECKS).sort());
  for (const { key, choices, min, max } of LOD_FIELDS) {
    for (const value of choices ?? [min, max]) expect(LOD_CHECKS[key][0](value)).toBe(true);
  }
});
