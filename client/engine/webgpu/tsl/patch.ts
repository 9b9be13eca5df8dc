/** The tessellator's primitive generator and its evaluation stage: shaders/patch.glsl in TSL. */
import {
  attribute,
  float,
  If,
  instanceIndex,
  int,
  ivec2,
  normalize,
  select,
  uint,
  uvec2,
  uvec3,
  vec2,
  vec3,
  vec4,
} from 'three/tsl';
import type { Node } from 'three/webgpu';
import { APRON, TILE_CELLS } from '../../../../shared/tile/pyramid.ts';
import { RECORDS_PER_ROW, WHOLE_SIDE } from '../../control/patch-list.ts';
import { LEVEL_STEPS } from '../../control/template-set.ts';
import type { Inputs } from './inputs.ts';
import { stop } from './spacing.ts';
import { vPosition } from './varyings.ts';
import { markForInspection, placeOnMap, type GridVertex } from './vertex.ts';

// The third word of a template's vertex.
const SIDE_BITS = 7;
const INTERIOR = 4;
const PAST_MIDDLE_SHIFT = 3;
const SECOND_EDGE = 32;
const PATCH_SHIFT = 8;
const TEMPLATE_SHIFT = 16;

// The words of a record.
const TILE_SHIFT = 8;
const SECOND_LEVEL_SHIFT = 12;
const SPLIT_TILE_SHIFT = 24;
const LEVEL_BITS = 0xfff;
const BYTE = 0xff;

/** The square of 2^sizeShift cells at `corner`, whose heights are in `layer`. */
interface Square {
  corner: Node<'ivec2'>;
  sizeShift: Node<'int'>;
  layer: Node<'int'>;
}

const levelIn = (word: Node<'uint'>): Node<'uint'> => word.bitAnd(LEVEL_BITS).add(LEVEL_STEPS);
const powerOfTwo = (shift: Node<'int'>): Node<'int'> => int(1).shiftLeft(shift);

export function tessellate(inputs: Inputs): GridVertex {
  const { lastSample, defines } = inputs;
  const vertex = attribute<'uvec3'>('scarpTemplateVertex', 'uvec3');
  const births = vertex.xy.toVar();
  const bits = vertex.z.toVar();
  const run = uvec3(inputs.triples('scarpRuns')(int(bits.shiftRight(TEMPLATE_SHIFT)))).toConst();
  const index = instanceIndex.mul(run.z).add(bits.shiftRight(PATCH_SHIFT).bitAnd(BYTE)).toVar();
  If(index.greaterThanEqual(run.y), () => {
    // The last instance is padded with patches that collapse to one point.
    index.assign(0);
    births.assign(uvec2(0));
    bits.assign(INTERIOR);
  });
  const side = bits.bitAnd(SIDE_BITS).toConst();
  const pastMiddle = bits.shiftRight(PAST_MIDDLE_SHIFT);
  const fromFarEnd = uvec2(pastMiddle.bitAnd(1), pastMiddle.shiftRight(1).bitAnd(1)).toVar();

  const records = inputs.texture('scarpRecords') as unknown as {
    load(at: Node<'ivec2'>): Node<'uvec4'>;
  };
  const record = int(run.x.add(index));
  const at = ivec2(record.mod(RECORDS_PER_ROW).mul(2), record.div(RECORDS_PER_ROW)).toConst();
  const header = records.load(at).toConst();
  const corner = ivec2(header.xy).toVar();
  const sizeShift = int(header.z.bitAnd(BYTE)).toVar();
  const layer = int(header.z.shiftRight(TILE_SHIFT)).toVar();
  const levels = uvec2(levelIn(header.w), levelIn(header.w.shiftRight(SECOND_LEVEL_SHIFT))).toVar();
  // What brings a vertex that was evaluated across a globe's seam back to this patch's side.
  const seam = int(0).toVar();

  If(side.notEqual(INTERIOR), () => {
    // Sides are west, north, east and south.
    const sides = records.load(at.add(ivec2(1, 0))).toConst();
    const along = uvec2(side.bitAnd(1), side.bitAnd(1).bitXor(1)).toConst();
    const farSide = side.shiftRight(1).toVar();
    const ofAxis = sides.xz.mul(along.y).add(sides.yw.mul(along.x)).toConst();
    const word = select(farSide.equal(0), ofAxis.x, ofAxis.y).toVar();

    If(word.shiftRight(SECOND_LEVEL_SHIFT).bitAnd(LEVEL_BITS).equal(WHOLE_SIDE), () => {
      births.y.assign(births.x);
      fromFarEnd.y.assign(fromFarEnd.x);
    }).Else(() => {
      // A split side belongs to the smaller patches across it, so it is evaluated as theirs.
      sizeShift.subAssign(1);
      layer.assign(int(word.shiftRight(SPLIT_TILE_SHIFT)));
      const size = powerOfTwo(sizeShift).toConst();
      corner.addAssign(ivec2(along.yx).mul(size.mul(int(farSide).mul(3).sub(1))));
      farSide.assign(farSide.bitXor(1));
      if (defines.SCARP_WRAPS) crossSeam(lastSample.x, corner, size, seam);
      If(bits.bitAnd(SECOND_EDGE).notEqual(0), () => {
        const next = corner.add(ivec2(along).mul(size)).toConst();
        If(next.x.lessThan(lastSample.x).and(next.y.lessThan(lastSample.y)), () => {
          corner.assign(next);
          word.assign(word.shiftRight(SECOND_LEVEL_SHIFT));
        }).Else(() => {
          // The terrain ends within the first edge, and so does all of the second.
          births.y.assign(0);
          fromFarEnd.y.assign(1);
        });
      });
    });

    // Across the side, the stop is one of the two ends.
    levels.assign(uvec2(levelIn(word)));
    births.assign(along.mul(births.y));
    fromFarEnd.assign(along.mul(fromFarEnd.y).add(along.yx.mul(farSide)));
  });

  const spacing = uint(inputs.follow<'float'>('scarpSpacing'));
  const uv = vec2(
    stop(births.x, fromFarEnd.x, levels.x, spacing),
    stop(births.y, fromFarEnd.y, levels.y, spacing),
  );
  const {
    sample: evaluated,
    fraction,
    normal,
  } = evaluate(inputs, { corner, sizeShift, layer }, uv);
  const sample = evaluated.add(ivec2(seam, 0)).toConst();
  placeOnMap(inputs, { sample, fraction, normal }, int(header.x));

  if (defines.SCARP_DEBUG) {
    const ownShift = int(header.z.bitAnd(BYTE));
    const inPatch = vec2(sample.sub(ivec2(header.xy)))
      .add(fraction)
      .div(float(powerOfTwo(ownShift)));
    markForInspection(
      vec4(inPatch, float(levels.x.max(levels.y)).div(LEVEL_STEPS), float(ownShift)),
    );
  }
  return { sample, fraction, normal };
}

function crossSeam(
  last: Node<'int'>,
  corner: Node<'ivec2'>,
  size: Node<'int'>,
  seam: Node<'int'>,
): void {
  If(corner.x.lessThan(0), () => {
    corner.x.assign(last.sub(1).bitAnd(size.negate()));
    seam.assign(last.negate());
  }).ElseIf(corner.x.greaterThanEqual(last), () => {
    corner.x.assign(0);
    seam.assign(last);
  });
}

/** Displaces a point of a square, and sets its height. What lies past the terrain's border is moved onto it. */
function evaluate(
  inputs: Inputs,
  { corner, sizeShift, layer }: Square,
  uv: Node<'vec2'>,
): GridVertex {
  const shifts = ivec2(inputs.follow<'vec2'>('scarpShifts'));
  const controlShift = sizeShift.sub(shifts.x).max(int(0)).toConst();
  const tileShift = controlShift.min(shifts.y).toConst();
  const stride = float(powerOfTwo(controlShift)).toConst();

  const reach = vec2(inputs.lastSample.sub(corner)).toConst();
  const cells = uv
    .mul(float(powerOfTwo(sizeShift)))
    .min(reach)
    .toConst();
  // The border cuts the last control cell short, and its far samples stand on the border.
  const [down, up] = [cells.div(stride).floor(), cells.div(stride).ceil()];
  const control = down.add(up.sub(down).mul(cells.step(reach))).toConst();
  const extent = reach.sub(control.mul(stride)).clamp(1, stride).toConst();
  const t = cells.sub(control.mul(stride)).max(0).div(extent).toConst();

  const skip = powerOfTwo(controlShift.sub(tileShift)).toConst();
  const [i, j] = [corner.x, corner.y].map((cell) =>
    cell.shiftRight(tileShift).bitAnd(TILE_CELLS - 1),
  );
  const a = ivec2(i, j).add(ivec2(control).mul(skip)).add(ivec2(APRON)).toConst();
  const b = a
    .add(ivec2(skip))
    .min(ivec2(TILE_CELLS + 2 * APRON))
    .toConst();
  const [northWest, northEast, southWest, southEast] = [a, ivec2(b.x, a.y), ivec2(a.x, b.y), b].map(
    (texel) => inputs.heights.load(texel).depth(layer).r.toConst(),
  );
  // Exact at both ends, which mix() need not be. On a globe, all the vertices at a pole must be one.
  const between = (from: Node<'float'>, to: Node<'float'>, share: Node<'float'>): Node<'float'> => {
    const blend = from.mul(share.oneMinus()).add(to.mul(share));
    return (inputs.defines.SCARP_WRAPS ? select(from.equal(to), from, blend) : blend).toConst();
  };
  const north = between(northWest, northEast, t.x);
  const south = between(southWest, southEast, t.x);
  vPosition.y.assign(between(north, south, t.y).sub(inputs.originHeight));

  const slope = vec2(northEast.sub(northWest), south.sub(north)).div(extent.mul(inputs.cellSize));
  return {
    sample: corner.add(ivec2(cells)),
    fraction: cells.fract().toConst(),
    normal: normalize(vec3(slope.x.negate(), 1, slope.y.negate())),
  };
}
