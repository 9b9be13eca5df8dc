/** The blocks of a volume in a terrain: shaders/volume/ in TSL. */
import {
  attribute,
  float,
  If,
  int,
  ivec2,
  mix,
  normalize,
  select,
  smoothstep,
  varyingProperty,
  vec3,
  vec4,
} from 'three/tsl';
import type { LightingModel, Node } from 'three/webgpu';
import { WINDOW_TILES } from '../../../../shared/tile/nodes.ts';
import { APRON, TILE_CELLS } from '../../../../shared/tile/pyramid.ts';
import type { Ground } from './ground.ts';
import type { Inputs } from './inputs.ts';
import { vPosition } from './varyings.ts';
import { markForInspection, placeOnMap, type GridVertex } from './vertex.ts';

const LEAST_SKY = 0.05;
const WALL_COLOUR = [0.2, 0.17, 0.14] as const;

/** The mesh's normal, and the metres under the ground. */
const vWall = varyingProperty('vec4', 'vScarpWall');
const vSky = varyingProperty('float', 'vScarpSky');

export class VolumeShader {
  /** 0 on the ground, and 1 on what was dug or filled. */
  readonly shaped: Node<'float'>;

  private readonly lattice: Node<'vec3'>;

  constructor(private readonly inputs: Inputs) {
    this.lattice = inputs.follow<'vec3'>('scarpLattice');
    this.shaped = smoothstep(0.02, 0.3, vWall.w.abs().div(this.lattice.y));
  }

  placeVertex(): GridVertex {
    const { inputs, lattice } = this;
    // The terrain's own nodes stand in for `position` and `normal`, so the blocks have both under other names.
    const position = attribute<'vec3'>('scarpLatticePoint', 'vec3');
    const normal = attribute<'vec3'>('scarpWallNormal', 'vec3');
    const window = inputs.follow<'vec4'>('scarpWindow');
    const corner = ivec2(window.xy).toConst();
    const cells = position.xz.mul(lattice.x).toConst();
    const sample = corner.add(ivec2(cells)).toConst();
    const fraction = cells.fract().toConst();

    const height = position.y.mul(lattice.y).add(lattice.z).toVar();
    const inset = cells.min(window.zw.sub(cells));
    If(inset.x.min(inset.y).equal(0), () => {
      const tile = sample
        .min(corner.add(ivec2(window.zw)).sub(ivec2(1)))
        .div(ivec2(TILE_CELLS))
        .toConst();
      const index = tile.sub(corner.div(ivec2(TILE_CELLS)));
      const n = index.y.mul(WINDOW_TILES).add(index.x).toConst();
      const three = inputs.triples('scarpWindowLayers')(n.div(3)).toConst();
      const layer = select(n.mod(3).equal(0), three.x, select(n.mod(3).equal(1), three.y, three.z));
      const texel = sample.sub(tile.mul(ivec2(TILE_CELLS))).add(ivec2(APRON));
      height.assign(inputs.heights.load(texel).depth(int(layer)).r);
    });

    vPosition.y.assign(height.sub(inputs.originHeight));
    placeOnMap(inputs, { sample, fraction, normal }, corner.x);

    vWall.assign(vec4(normal, attribute<'float'>('scarpVertexDepth', 'float')));
    this.findSky(position, normal);
    if (inputs.defines.SCARP_DEBUG) markForInspection(vec4(0.5, 0.5, 1, 0));
    return { sample, fraction, normal };
  }

  amend(ground: Ground): Ground {
    const shaped = this.shaped.toConst();
    const bare = mix(vec3(1), vec3(...WALL_COLOUR), ground.texture.a);
    return {
      normal: normalize(mix(ground.normal, vWall.xyz, shaped).add(vec3(0, 1e-6, 0))).toConst(),
      texture: mix(ground.texture, vec4(bare, 0), shaped),
      nodata: ground.nodata.mul(shaped.oneMinus()),
      pixelSize: ground.pixelSize,
      dug: shaped.mul(vWall.w.step(0)),
      height: () => mix(ground.height(), vPosition.y.add(this.inputs.offset.y), shaped),
    };
  }

  private findSky(position: Node<'vec3'>, normal: Node<'vec3'>): void {
    const { inputs } = this;
    const grid = inputs.follow<'vec4'>('scarpDaylightGrid');
    const texel = position.sub(grid.xyz).div(grid.w).add(normal.mul(0.5)).add(0.5);
    const at = texel.div(inputs.follow<'vec3'>('scarpDaylightSize')).toConst();
    const light = inputs.texture3D('scarpDaylight').sample(at).level(float(0)).r;
    const isInside = at.sub(at.clamp(0, 1)).length().equal(0);
    vSky.assign(
      light
        .oneMinus()
        .mul(float(isInside).mul(1 - LEAST_SKY))
        .oneMinus(),
    );
  }
}

/** Keeps the sun and the sky out of caves, and leaves lamps as they are. */
export function dimInCaves<Model extends LightingModel | null | undefined>(model: Model): Model {
  if (!model) return model;
  const sky = vSky.clamp(0, 1);
  const [direct, indirect] = [model.direct.bind(model), model.indirect.bind(model)];
  model.direct = (input, builder) => {
    const { light } = input.lightNode as { light?: object };
    const isSun = light && ('isDirectionalLight' in light || 'isSunLight' in light);
    const dimmed = (input.lightColor as Node<'vec3'>).mul(smoothstep(0.25, 0.9, sky));
    direct(isSun ? { ...input, lightColor: dimmed } : input, builder);
  };
  model.indirect = (builder) => {
    indirect(builder);
    type Sums = Record<'indirectDiffuse' | 'indirectSpecular', Node<'vec3'>>;
    const { reflectedLight } = builder.context as { reflectedLight: Sums };
    reflectedLight.indirectDiffuse.mulAssign(sky);
    reflectedLight.indirectSpecular.mulAssign(sky);
  };
  return model;
}
