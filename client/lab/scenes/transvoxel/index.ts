import { Volume } from 'scarp/volume';
import {
  Box3Helper,
  BufferGeometry,
  DirectionalLight,
  DoubleSide,
  Group,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Scene,
} from 'three';
import { replaceGeometry } from '../../patches/drawing.ts';
import { slider, toggle } from '../../shell/controls.ts';
import { figureList } from '../../shell/figures.ts';
import type { Page } from '../../shell/page.ts';
import { Settings } from '../../shell/settings.ts';
import { Stage } from '../../shell/stage.ts';
import { openEdges } from './open-edges.ts';
import { rocks, SIZE } from './rocks.ts';

const CRACK = 0xff0204;
const LEVEL_COLOURS = [0xffb454, 0x6fd08c, 0x62b4ff, 0xc792ea];

/** The rock is closed, so the back of a triangle can be seen only through a crack. */
function rockMaterial(): MeshLambertMaterial {
  const material = new MeshLambertMaterial({
    color: 0xf0e2cc,
    side: DoubleSide,
  });
  material.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader.replace(
      '#include <dithering_fragment>',
      'if (!gl_FrontFacing) gl_FragColor.rgb = vec3(1.0, 0.1, 0.15);',
    );
  };
  return material;
}

export async function open(page: Page): Promise<void> {
  const settings = new Settings(page, {
    transitions: toggle('Transition cells', true),
    tolerance: slider('Tolerance, px', 16, [0.5, 64, 0.5], 2),
    mark: toggle('Open edges in red', true),
    wireframe: toggle('Wireframe', false),
    blocks: toggle('Blocks', false),
  });
  const { signal } = page;
  const volume = await Volume.fromDensity(rocks, {
    size: SIZE,
    voxelSize: 1,
    material: rockMaterial(),
    signal,
  });
  if (signal.aborted) return volume.dispose();
  signal.addEventListener('abort', () => volume.dispose());

  const stage = new Stage(page, {
    pose: [8, 18, 165],
    distances: [40, 900],
    fieldOfView: 50,
    aspect: 1.4,
    leastTilt: 0,
  });
  const sun = new DirectionalLight(0xffffff, 1.6);
  sun.position.set(-0.5, 0.8, 0.6);
  const scene = new Scene().add(volume, sun, new HemisphereLight(0xdde8ff, 0x8a7a6a, 1.7));
  const wires = new MeshBasicMaterial({
    color: 0x101418,
    wireframe: true,
    transparent: true,
    opacity: 0.4,
  });
  // Lines take no polygon offset, and one on the rock would let its back show at every outline.
  wires.onBeforeCompile = (shader) => {
    shader.vertexShader = shader.vertexShader.replace(
      '#include <fog_vertex>',
      'gl_Position.z -= 0.005;',
    );
  };
  const boxes = new Group();
  const cracks = new LineSegments(new BufferGeometry(), new LineBasicMaterial({ color: CRACK }));
  let cracksAreStale = true;

  const apply = (): void => {
    volume.maxError = settings.values.tolerance;
    volume.transitionCells = settings.values.transitions;
  };
  settings.onChange = apply;
  volume.addEventListener('change', () => {
    cracksAreStale = true;
    stage.invalidate();
  });
  apply();

  stage.onDraw = () => {
    const { renderer, camera } = stage;
    renderer.autoClear = false;
    renderer.render(scene, camera);
    if (cracksAreStale) {
      cracksAreStale = false;
      // With transition cells there are none to mark, and the count waits until the camera rests.
      replaceGeometry(
        cracks,
        new BufferGeometry().setFromPoints(volume.transitionCells ? [] : openEdges(volume)),
      );
    }
    if (settings.values.mark) renderer.render(cracks, camera);
    if (settings.values.wireframe) {
      scene.overrideMaterial = wires;
      renderer.render(scene, camera);
      scene.overrideMaterial = null;
    }
    if (!settings.values.blocks) return;
    volume.forEachBlock((box, level) => boxes.add(new Box3Helper(box, LEVEL_COLOURS[level])));
    renderer.render(boxes, camera);
    for (const helper of boxes.children) helper.dispose();
    boxes.clear();
  };
  stage.onRest = async (stale) => {
    await volume.settled(stage.camera, stage.renderer);
    if (stale()) return;
    const levels = new Set<number>();
    volume.forEachBlock((_, level) => levels.add(level));
    page.showFigures(
      figureList({
        Blocks: volume.stats.blocks,
        Levels: [...levels].sort().join(' · '),
        Triangles: volume.stats.triangles,
        'Open edges': openEdges(volume).length / 2,
      }),
    );
  };
}
