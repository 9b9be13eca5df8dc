/** What a patch's vertex and a volume's have in common. */
import { float, int, ivec2, vec2, vec3, vertexIndex } from 'three/tsl';
import type { Node } from 'three/webgpu';
import type { Inputs } from './inputs.ts';
import { vCell, vCorner, vInspect, vPosition } from './varyings.ts';

/** A point of the flat map. Its column and row are `sample + fraction`, and the rest is in the varyings. */
export interface GridVertex {
  sample: Node<'ivec2'>;
  fraction: Node<'vec2'>;
  normal: Node<'vec3'>;
}

/** Sets all of its place but the height. `west` is the first column of its patch or window. */
export function placeOnMap(
  inputs: Inputs,
  { sample, fraction }: GridVertex,
  west: Node<'int'>,
): void {
  const fromOrigin = sample.sub(ivec2(inputs.origin)).toConst();
  vCell.assign(vec2(fromOrigin).add(fraction));
  vPosition.xz.assign(vCell.mul(inputs.cellSize));
  if (!inputs.defines.SCARP_WRAPS) return;
  // The whole patch counts its cells from the origin the short way round, which keeps their digits.
  const turn = inputs.lastSample.x;
  const away = west.sub(int(inputs.origin.x)).mul(2);
  const turns = int(away.negate().greaterThan(turn)).sub(int(away.greaterThan(turn)));
  vCell.x.assign(float(fromOrigin.x.add(turns.mul(turn))).add(fraction.x));
}

/** For the debug views. */
export function markForInspection(figures: Node<'vec4'>): void {
  vInspect.assign(figures);
  const fromCorner = vec3(0, 1, 2).sub(float(vertexIndex.mod(3)));
  vCorner.assign(fromCorner.abs().min(1).oneMinus());
}
