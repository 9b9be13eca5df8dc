// Cameras that suit any terrain. A view is `{ position, heading, pitch }`, as `Rig.aim` takes it.

/** Over the Pyrenees, SRTM tile N42E001, from longitude 1.5 and latitude 42.093. */
const PYRENEES = { position: [0, 3200, 45210], heading: 0, pitch: -10 };

export const extentOf = ({ width, height, cellSize }) => [
  (width - 1) * cellSize[0],
  (height - 1) * cellSize[1],
];

/** On another terrain it stands in the same place: near the south edge, just above the peaks. */
export function referenceView(info) {
  if (info.bounds?.map(Math.round).join() === '1,42,2,43') return PYRENEES;
  const height = info.maxHeight + (info.maxHeight - info.minHeight) / 40 + info.cellSize[0];
  return { ...PYRENEES, position: [0, height, 0.407 * extentOf(info)[1]] };
}

export function highView(info) {
  const [across, down] = extentOf(info);
  const height = info.maxHeight + Math.min(10_000, Math.max(across, down) / 2);
  return { position: [-across / 4, height, down / 4], heading: 45, pitch: -45 };
}

/** The nearest sample's height, and Infinity off the terrain and in its voids. */
function groundOf({ width, height, cellSize }, source) {
  return (x, z) => {
    const column = Math.round(x / cellSize[0] + (width - 1) / 2);
    const row = Math.round(z / cellSize[1] + (height - 1) / 2);
    const metres = column >= 0 && column < width ? source[row * width + column] : NaN;
    return metres >= -Infinity ? metres : Infinity;
  };
}

/** The point so many metres along a view's line of sight. */
export function pointAhead({ position: [x, y, z], heading, pitch }, metres) {
  const [turn, tilt] = [heading, pitch].map((degrees) => (degrees * Math.PI) / 180);
  const level = metres * Math.cos(tilt);
  return [x + level * Math.sin(turn), y + metres * Math.sin(tilt), z - level * Math.cos(turn)];
}

/** How far that line runs before it meets the ground or the terrain's border. */
export function sightRange(info, source, view) {
  const ground = groundOf(info, source);
  const step = Math.min(...info.cellSize);
  for (let metres = step; ; metres += step) {
    const [x, y, z] = pointAhead(view, metres);
    if (y <= ground(x, z)) return metres;
  }
}

/** Views along a valley, from the lowest ground near the middle, always steering for the lowest ahead. */
export function valleyFlight(info, source, frames, metresPerFrame) {
  const ground = groundOf(info, source);
  const [across, down] = extentOf(info);
  const cell = Math.max(...info.cellSize);
  const lowest = (choices, cost) => choices.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  const range = (count, valueAt) => Array.from({ length: count }, (_, n) => valueAt(n));
  const ahead = (heading, metres) => [
    x + metres * Math.sin((heading * Math.PI) / 180),
    z - metres * Math.cos((heading * Math.PI) / 180),
  ];
  const climb = (heading) =>
    range(12, (n) => ground(...ahead(heading, 2 * (n + 1) * cell))).reduce((a, b) => a + b);

  const middle = range(64 ** 2, (n) => [
    ((n % 64) / 128 - 0.25) * across,
    (n / 8192 - 0.25) * down,
  ]);
  let [x, z] = lowest(middle, (point) => ground(...point));
  let heading = lowest(
    range(36, (n) => 10 * n),
    climb,
  );
  let y = -Infinity;
  return range(frames, () => {
    heading +=
      (lowest(
        range(9, (n) => heading + 10 * (n - 4)),
        climb,
      ) -
        heading) /
      10;
    const near = range(5, (n) => ground(...ahead(heading, n * cell))).filter(Number.isFinite);
    y = Math.max(y - metresPerFrame / 4, ...near.map((metres) => metres + 60));
    const view = { position: [x, y, z], heading, pitch: -5 };
    [x, z] = ahead(heading, metresPerFrame);
    return view;
  });
}

/** From skimming the ground to far above it, and sometimes outside the terrain. */
export function randomView(terrain, random) {
  const { info, scale } = terrain;
  const [x, z] = extentOf(info).map((metres) => 1.2 * metres * (random() - 0.5));
  const ground = terrain.heightAt(x, z) ?? info.minHeight;
  const clearance = 2 * Math.max(...extentOf(info), 10) ** random();
  return {
    position: [x, ground * scale.y + clearance, z],
    heading: 360 * random(),
    pitch: 10 - 100 * random() ** 2,
  };
}

/** Settings for one rule and spacing that give a mixture of levels. */
export function randomLod(rule, spacing, random) {
  const between = (least, most) => least * (most / least) ** random();
  return {
    rule,
    spacing,
    maxError: between(0.5, 4),
    factor: between(0.5, 8),
    slope: between(0.4, 1),
    shift: 0.1 * random() - 0.05,
    triangleSize: between(3, 20),
    near: between(10, 1000),
    far: between(2000, 20_000),
    maxLevel: between(8, 64),
    minLevel: between(1, 4),
    level: between(1, 24),
  };
}
