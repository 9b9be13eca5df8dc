/** Bends the flat map onto the ellipsoid: shaders/globe.glsl in TSL, which explains the arithmetic. */
import { bool, cross, dot, float, If, ivec2, select, vec2, vec3 } from 'three/tsl';
import type { Node } from 'three/webgpu';
import { WGS84 } from '../../../../shared/geo/ground.ts';
import type { Inputs } from './inputs.ts';
import type { GridVertex } from './vertex.ts';
import { vEast, vPosition, vSouth } from './varyings.ts';

/** The change of the ellipsoid's normal from the origin's, and its rates along a row and down a column. */
type Bend = [change: Node<'vec3'>, along: Node<'vec3'>, down: Node<'vec3'>];

/** Returns the vertex in the mesh's frame, and sets vEast and vSouth. */
export function curve(inputs: Inputs, { sample, fraction }: GridVertex): Node<'vec3'> {
  const { defines, lastSample } = inputs;
  const latitude = inputs.pair('scarpGlobeLatitude');
  const samples = sample.sub(ivec2(inputs.pair('scarpGlobeSample'))).toVar();
  if (defines.SCARP_WRAPS) {
    const period = Number(defines.SCARP_WRAPS);
    If(sample.x.equal(lastSample.x), () => {
      samples.x.subAssign(sample.x);
    });
    samples.x.assign(
      samples.x
        .add(period + (period >> 1))
        .mod(period)
        .sub(period >> 1),
    );
  }
  const cells = vec2(samples)
    .add(fraction.sub(inputs.pair('scarpGlobeFraction')))
    .toConst();
  const onPoleRow = sample.y
    .equal(Number(defines.SCARP_NORTH_POLE))
    .or(sample.y.equal(Number(defines.SCARP_SOUTH_POLE)));
  const [change, ...rates] = defines.SCARP_GLOBE
    ? bendByPolynomial(inputs, cells)
    : bendCylinder(inputs, cells, latitude, bool(onPoleRow.and(fraction.y.equal(0))));

  const { a, es } = WGS84;
  const rise = vPosition.y;
  const axis = vec3(0, latitude.x, latitude.y.negate()).toConst();
  const sineChange = dot(change, axis).toConst();
  const sines = vec2(0, sineChange).add(latitude.x).toConst();
  const roots = sines.mul(sines).mul(es).oneMinus().sqrt().toConst();
  const radii = vec2(a).div(roots).toConst();
  const radiusChange = radii.x
    .mul(es)
    .mul(sineChange)
    .mul(sines.x.add(sines.y))
    .div(roots.y.mul(roots.x.add(roots.y)))
    .toConst();
  const point = change
    .mul(radii.y.add(inputs.offset.y).add(rise))
    .add(vec3(0, radiusChange.add(rise), 0))
    .sub(axis.mul(radiusChange.mul(sines.y).add(radii.x.mul(sineChange)).mul(es)));

  const axes = inputs.matrix('scarpGlobeAxes');
  const northward = axis.sub(change.add(vec3(0, 1, 0)).mul(sines.y)).toConst();
  const [east, south] = rates.map((rate) =>
    axes.mul(rate.sub(northward.mul(dot(rate, axis).mul(es)))),
  );
  vEast.assign(east.mul(radii.y.div(inputs.cellSize.x)));
  vSouth.assign(south.mul(radii.y.div(inputs.cellSize.y)));
  return axes.mul(point);
}

/** The cosine and sine of half an angle for a kind of -1, and the hyperbolic ones for 1. */
function halfAngle(angle: Node<'float'>, kind: 1 | -1): Node<'vec2'> {
  const x = angle.mul(0.25).toConst();
  const square = x.mul(x).mul(kind).toConst();
  let series: Node<'vec2'> = vec2(1);
  for (let k = 12; k > 0; k -= 2) {
    series = series
      .mul(square)
      .div(vec2(k * (k - 1), k * (k + 1)))
      .add(1);
  }
  const { x: cosine, y: sine } = series.mul(vec2(1, x)).toConst();
  return vec2(cosine.mul(cosine).add(sine.mul(sine).mul(kind)), cosine.mul(sine).mul(2)).toConst();
}

const sineAndVersine = (halfway: Node<'vec2'>): Node<'vec2'> =>
  halfway.mul(halfway.y.mul(2)).div(dot(halfway, halfway)).toConst();

function bendCylinder(
  inputs: Inputs,
  cells: Node<'vec2'>,
  origin: Node<'vec2'>,
  atPole: Node<'bool'>,
): Bend {
  const terms = inputs.triples('scarpGlobeTerms');
  const [steps, mercator, { x: top, y: bottom, z: lonStep }] = [0, 1, 2].map((n) =>
    terms(n).toConst(),
  );
  const parts = (row: Node<'float'>): Node<'vec3'> =>
    vec3(row.min(top), row.clamp(top, bottom), row.max(bottom));
  const rows = parts(cells.y)
    .sub(parts(float(0)))
    .toConst();

  const hyperbolic = halfAngle(rows.y.mul(mercator.z), 1);
  const stretched = vec2(hyperbolic.x, 0).add(mercator.xy.mul(hyperbolic.y)).toConst();
  const even = halfAngle(dot(rows, steps), -1);
  const north = sineAndVersine(
    even.mul(stretched.x).add(vec2(even.y.negate(), even.x).mul(stretched.y)),
  );
  const east = sineAndVersine(halfAngle(cells.x.mul(lonStep), -1));

  const cosine = select(
    atPole,
    0,
    origin.y.mul(north.y.oneMinus()).sub(origin.x.mul(north.x)),
  ).toConst();
  const change = vec3(east.x, origin.yx.negate().mul(east.y))
    .mul(cosine)
    .sub(vec3(0, north.yx))
    .toConst();
  const eastward = vec3(east.y.oneMinus(), origin.yx.negate().mul(east.x)).toConst();
  const latStep = select(
    cells.y.lessThan(top),
    steps.x,
    select(cells.y.greaterThan(bottom), steps.z, mercator.z.mul(cosine).add(steps.y)),
  );
  return [
    change,
    eastward.mul(lonStep.mul(cosine.max(1e-6))),
    cross(change.add(vec3(0, 1, 0)), eastward).mul(latStep),
  ];
}

function bendByPolynomial(inputs: Inputs, cells: Node<'vec2'>): Bend {
  const order = Number(inputs.defines.SCARP_GLOBE);
  const terms = inputs.triples('scarpGlobeTerms');
  const at = cells.div(inputs.last).toConst();
  const [change, along, down, row, rate] = Array.from({ length: 5 }, () => vec3(0).toVar());
  for (let j = order - 1; j >= 0; j--) {
    row.assign(vec3(0));
    rate.assign(vec3(0));
    for (let i = order - 1; i >= 0; i--) {
      rate.assign(rate.mul(at.x).add(row));
      row.assign(row.mul(at.x).add(terms(j * order + i)));
    }
    down.assign(down.mul(at.y).add(change));
    along.assign(along.mul(at.y).add(rate));
    change.assign(change.mul(at.y).add(row));
  }
  return [change, along.div(inputs.last.x), down.div(inputs.last.y)];
}
