/** Puts the landscape's GLSL into three's standard shader, or the part that is public into any other. */
// An import map may give three's WebGPU build that name, which has no ShaderChunk to import.
import * as three from 'three';
import type { IUniform } from 'three';
import noise from '../../../shaders/noise.glsl?raw';
import paint from '../../../shaders/paint.glsl?raw';
import { SIDE } from './detail/field.ts';
import { DETAIL_NAMES } from './detail/texture.ts';
import { declaredNames, withPrefix } from './namespace.ts';
import type { Uniforms } from './uniforms.ts';

export interface Shader {
  vertexShader: string;
  fragmentShader: string;
  uniforms: Record<string, IUniform>;
}

const FILES = import.meta.glob<string>('../../../shaders/landscape/*.glsl', {
  query: '?raw',
  import: 'default',
  eager: true,
});

const HEAD = [
  `#define LAND_DETAIL_TEXELS ${SIDE.toFixed(1)}`,
  ...DETAIL_NAMES.map((name, layer) => `#define LAND_${name.toUpperCase()} ${layer}`),
  noise,
  paint,
];

/** docs/materials.md promises these. The others, of which the viewer's scenery uses a few, may change. */
const PUBLIC = /^landscape[A-Z]/;
let privateNames: Set<string> | undefined;

function prefixed(source: string): string {
  privateNames ??= new Set(
    [noise, paint, ...Object.values(FILES)]
      .flatMap(declaredNames)
      .filter((name) => !PUBLIC.test(name)),
  );
  return withPrefix('land_', privateNames, source);
}

/** Joins files of shaders/landscape. Each may use what those before it declare. */
function glsl(...names: string[]): string {
  const sources = ['land', 'ramp', 'climate', 'painted', 'cover', ...names].map(
    (name) => FILES[`../../../shaders/landscape/${name}.glsl`],
  );
  return prefixed([...HEAD, ...sources, ''].join('\n'));
}

function bind(shader: Shader, uniforms: Uniforms): void {
  for (const [name, uniform] of Object.entries(uniforms)) shader.uniforms[prefixed(name)] = uniform;
}

export function declareLandscape(shader: Shader, uniforms: Uniforms): void {
  const declarations = glsl('water');
  shader.vertexShader = declarations + shader.vertexShader;
  shader.fragmentShader = declarations + shader.fragmentShader;
  bind(shader, uniforms);
}

const MAIN = 'void main() {';

/** Up to r187, three keeps the environment's light apart from the rest. */
const IRRADIANCE = three.ShaderChunk?.lights_fragment_begin.includes('iblIrradiance')
  ? 'irradiance + iblIrradiance'
  : 'irradiance';

const VERTEX_STEPS = {
  '#include <fog_vertex>': `
    #ifdef LAND_PER_VERTEX
      vLowFrequency = lowFrequencyAt(scarpPosition(), normal, mvPosition.xyz);
    #endif
    $&`,
};

// `$&` keeps three's own chunk, so that a user's onBeforeCompile still finds it.
const FRAGMENT_STEPS = {
  '#include <map_fragment>': 'diffuseColor.rgb = diffuse * groundColour(-vViewPosition);\n$&',
  '#include <normal_fragment_maps>': 'normal = axesInView * litNormal;\n$&',
  '#include <lights_fragment_end>': `addIndirectLight(reflectedLight, diffuseColor.rgb, ${IRRADIANCE});`,
  '#include <opaque_fragment>':
    'outgoingLight = lightPastWater(outgoingLight, -vViewPosition);\n$&',
};

export function drawLandscape(shader: Shader, uniforms: Uniforms): void {
  shader.vertexShader = inserted(shader.vertexShader, glsl('low-frequency'), VERTEX_STEPS);
  // prettier-ignore
  const fragment = glsl(
    'low-frequency', 'sky', 'water', 'detail', 'surface', 'landscape', 'photograph', 'map', 'shore',
    'globe', 'ground', 'light',
  );
  shader.fragmentShader = inserted(shader.fragmentShader, fragment, FRAGMENT_STEPS);
  bind(shader, uniforms);
}

function inserted(source: string, declarations: string, steps: Record<string, string>): string {
  for (const [chunk, step] of Object.entries(steps)) source = source.replace(chunk, prefixed(step));
  return source.replace(MAIN, () => declarations + MAIN);
}
