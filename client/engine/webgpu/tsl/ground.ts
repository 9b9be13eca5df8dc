/** The ground under a pixel, from the tiles alone: shaders/ground.glsl and holes.glsl in TSL. */
import { Break, float, If, int, ivec2, Loop, mix, normalize, vec2, vec3, vec4 } from 'three/tsl';
import type { Node, TextureNode } from 'three/webgpu';
import { APRON, TILE_CELLS, TILE_SIDE } from '../../../../shared/tile/pyramid.ts';
import {
  TEXTURE_APRON,
  TEXTURE_TILE_PIXELS,
  TEXTURE_TILE_SIDE,
} from '../../../../shared/tile/texture-pyramid.ts';
import { COLOUR_PIXELS, SLOPE_PIXELS } from '../../control/demand.ts';
import type { Inputs } from './inputs.ts';
import {
  COLOUR_PAGES,
  HEIGHT_PAGES,
  levelsUp,
  powerOfTwo,
  type Lookup,
  type Pages,
} from './pages.ts';
import { isGlobe, stretch, vPixel } from './varyings.ts';

export interface Ground {
  normal: Node<'vec3'>;
  texture: Node<'vec4'>;
  nodata: Node<'float'>;
  pixelSize: Node<'float'>;
  /** Only on a volume: 1 on rock that a dig has laid bare. */
  dug?: Node<'float'>;
  /** It costs only in a shader that asks. */
  height(): Node<'float'>;
}

export function findGround(inputs: Inputs, pages: Pages): Ground {
  const { cellSize, defines } = inputs;
  const pixelCells = vPixel.length().toConst();
  const lookup = pages.lookUp(HEIGHT_PAGES, pixelCells.mul(SLOPE_PIXELS), pages.finestLevel);
  const pixelSize = pixelCells.mul(cellSize.x.mul(cellSize.y).sqrt()).max(1e-9).toConst();

  const slopes = inputs.texture('scarpSlopes');
  const pixelTiles = pixelCells.mul(pages.tilesPerCell(lookup.level)).toConst();
  const texel = smoothSlopes(slopes, lookup.place, pixelTiles, lookup.layer);
  If(lookup.weight.lessThan(1), () => {
    const parent = smoothSlopes(
      slopes,
      lookup.placeInParent,
      pixelTiles.mul(0.5),
      lookup.parentLayer,
    );
    texel.assign(mix(parent, texel, lookup.weight));
  });
  // slopes.ts states this code.
  const share = texel.xy
    .mul(1023 / 511)
    .sub(1)
    .toConst();
  const flat = share
    .mul(inputs.follow<'float'>('scarpSlopeKnee'))
    .div(share.abs().oneMinus().max(1e-3));
  const fall = (isGlobe(inputs) ? flat.div(stretch()) : flat).negate().toConst();
  return {
    normal: normalize(vec3(fall.x, 1, fall.y)).toConst(),
    texture: defines.SCARP_COLOUR_WIDTH ? colourAt(inputs, pages, pixelSize) : vec4(1, 1, 1, 0),
    nodata: texel.z,
    pixelSize,
    height: () => heightAt(inputs, pages, lookup),
  };
}

/** Bilinear filtering, which turns into a quadratic B-spline where it is magnified. */
function smoothSlopes(
  slopes: TextureNode,
  place: Node<'vec2'>,
  pixelTiles: Node<'float'>,
  layer: Node<'int'>,
): Node<'vec3'> {
  const SMOOTH_FROM = 0.5 / (SLOPE_PIXELS * TILE_CELLS);
  const tap = (texel: Node<'vec2'>): Node<'vec3'> =>
    slopes.sample(texel.div(TILE_SIDE)).depth(layer).level(float(0)).rgb;
  const at = place
    .mul(TILE_CELLS)
    .add(APRON + 0.5)
    .toConst();
  const d = at.fract().sub(0.5).toConst();
  const reach = d
    .mul(d)
    .add(0.25)
    .mul(
      float(2)
        .sub(pixelTiles.mul(2 / SMOOTH_FROM))
        .clamp(0, 1),
    )
    .toConst();
  const a = at.sub(reach).toConst();
  const sum = tap(a).toVar();
  If(reach.x.greaterThan(0), () => {
    const b = at.add(reach).toConst();
    sum.assign(
      sum
        .add(tap(vec2(b.x, a.y)))
        .add(tap(vec2(a.x, b.y)))
        .add(tap(b))
        .mul(0.25),
    );
  });
  return sum;
}

function heightAt(inputs: Inputs, pages: Pages, lookup: Lookup): Node<'float'> {
  const sample = (
    level: Node<'int'>,
    tile: Node<'vec2'>,
    place: Node<'vec2'>,
    layer: Node<'int'>,
  ): Node<'float'> => {
    const last = inputs.last.mul(pages.tilesPerCell(level)).sub(tile).mul(TILE_CELLS).toConst();
    const at = place.mul(TILE_CELLS).toConst();
    const corner = at.floor().min(last.ceil().sub(1)).toConst();
    // The border cuts the last cell short.
    const t = at.sub(corner).div(last.sub(corner).min(1)).toConst();
    const [northWest, northEast, southWest, southEast] = [0, 1, 2, 3].map(
      (k) =>
        inputs.heights
          .load(ivec2(corner).add(ivec2(APRON + (k & 1), APRON + (k >> 1))))
          .depth(layer).r,
    );
    return mix(mix(northWest, northEast, t.x), mix(southWest, southEast, t.x), t.y);
  };
  const { level, tile, weight } = lookup;
  const height = sample(level, tile, lookup.place, lookup.layer).toVar();
  If(weight.lessThan(1), () => {
    const parent = sample(
      level.sub(1),
      tile.mul(0.5).floor(),
      lookup.placeInParent,
      lookup.parentLayer,
    );
    height.assign(mix(parent, height, weight));
  });
  return height.add(inputs.offset.y.sub(inputs.originHeight));
}

/** The levels of an image do not line up exactly, so each is looked up for itself. */
function colourAt(inputs: Inputs, pages: Pages, pixelSize: Node<'float'>): Node<'vec4'> {
  const { defines } = inputs;
  const colours = inputs.texture('scarpColours');
  const pixels = vec2(Number(defines.SCARP_COLOUR_WIDTH), Number(defines.SCARP_COLOUR_HEIGHT));
  const finest = int(Number(defines.SCARP_COLOUR_FINEST_LEVEL));
  const uv = pages.base.add(pages.cell).div(inputs.uvCells).toConst();
  const texelMetres = inputs.last.mul(inputs.cellSize).div(pixels);
  const [up, weight] = levelsUp(
    pixelSize.mul(COLOUR_PIXELS).mul(texelMetres.x.mul(texelMetres.y).inverseSqrt()),
    finest,
  );
  const [level, share, left, sum] = [
    finest.sub(up).toVar(),
    weight.toVar(),
    float(1).toVar(),
    vec4(0).toVar(),
  ];
  Loop(finest.add(1), () => {
    const size = pixels
      .mul(powerOfTwo(level.sub(finest)))
      .ceil()
      .toConst();
    const at = uv.mul(size).min(size.sub(0.5)).toConst();
    const page = pages.find(COLOUR_PAGES, level, at.div(TEXTURE_TILE_PIXELS).floor());
    If(page.level.equal(level), () => {
      const part = left.mul(page.fade).mul(share).toConst();
      const texel = at.add(TEXTURE_APRON).sub(page.tile.mul(TEXTURE_TILE_PIXELS));
      sum.addAssign(
        colours.sample(texel.div(TEXTURE_TILE_SIDE)).depth(page.layer).level(float(0)).mul(part),
      );
      left.subAssign(part);
    });
    share.assign(1);
    level.assign(page.level.min(level.sub(1)));
    If(level.lessThan(0).or(left.lessThanEqual(0)), () => {
      Break();
    });
  });
  return sum;
}

/** By the finest tile that is shown, however small its cells are on screen. */
export function isHole(inputs: Inputs, pages: Pages): Node<'bool'> {
  const { level, tile, place, layer } = pages.lookUp(HEIGHT_PAGES, float(0), pages.finestLevel);
  const last = inputs.last
    .mul(pages.tilesPerCell(level))
    .sub(tile)
    .min(1)
    .mul(TILE_CELLS)
    .ceil()
    .sub(1);
  const cell = ivec2(place.mul(TILE_CELLS).clamp(vec2(0), last)).add(ivec2(APRON));
  return inputs.texture('scarpSlopes').load(cell).depth(layer).a.greaterThan(0.5);
}
