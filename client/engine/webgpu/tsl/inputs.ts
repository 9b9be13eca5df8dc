import type { IUniform } from 'three';
import { ivec2 } from 'three/tsl';
import type { Node, TextureNode } from 'three/webgpu';
import type { Defines } from '../../gpu/derived-materials.ts';
import { Uniforms } from './uniforms.ts';

/** The uniforms and macros of the GLSL, as one shader's nodes see them. The GLSL explains each. */
export class Inputs extends Uniforms {
  readonly last: Node<'vec2'>;
  readonly lastSample: Node<'ivec2'>;
  readonly uvCells: Node<'vec2'>;
  readonly cellSize: Node<'vec2'>;
  readonly origin: Node<'vec2'>;
  readonly originHeight: Node<'float'>;
  readonly offset: Node<'vec3'>;
  readonly heights: TextureNode;

  constructor(
    uniforms: Record<string, IUniform>,
    readonly defines: Defines,
  ) {
    super(uniforms);
    this.last = this.follow('scarpLastSample');
    this.lastSample = ivec2(this.last);
    this.uvCells = this.follow('scarpUvCells');
    this.cellSize = this.follow('scarpCellSize');
    this.origin = this.follow('scarpOrigin');
    this.originHeight = this.follow('scarpOriginHeight');
    this.offset = this.follow('scarpOffset');
    this.heights = this.texture('scarpHeights');
  }
}
