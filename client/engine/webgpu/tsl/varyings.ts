/** What the vertex stage hands on. shaders/terrain.glsl has the same, and explains them. */
import { cross, mat3, normalize, varyingProperty, vec2 } from 'three/tsl';
import type { Node } from 'three/webgpu';
import type { Inputs } from './inputs.ts';

export const vPosition = varyingProperty('vec3', 'vScarpPosition');
export const vCell = varyingProperty('vec2', 'vScarpCell');
export const vPixel = varyingProperty('vec3', 'vScarpPixel');
export const vEast = varyingProperty('vec3', 'vScarpEast');
export const vSouth = varyingProperty('vec3', 'vScarpSouth');
export const vInspect = varyingProperty('vec4', 'vScarpInspect');
export const vCorner = varyingProperty('vec3', 'vScarpCorner');

export const isGlobe = ({ defines }: Inputs): boolean => defines.SCARP_GLOBE !== false;

/** How many times longer a metre of the flat map has become on the globe, along x and z. */
export const stretch = (): Node<'vec2'> => vec2(vEast.length().max(0.02), vSouth.length());

/** Turns a direction on the flat map into the terrain's frame. */
export function upright(inputs: Inputs, direction: Node<'vec3'>): Node<'vec3'> {
  if (!isGlobe(inputs)) return direction;
  const up = normalize(cross(vSouth, normalize(vEast)));
  const east = normalize(cross(up, vSouth));
  return mat3(east, up, cross(east, up)).mul(direction);
}

/** How far u and v run over some cells. */
export const uvOf = ({ uvCells }: Inputs, cells: Node<'vec2'>): Node<'vec2'> =>
  cells.div(uvCells).mul(vec2(1, -1));
