import 'scarp/geo';
import { BufferAttribute, BufferGeometry, Mesh, Raycaster } from 'three';
import { weld } from '../../../quality/analysers/watertight.ts';
import { VERTEX_FLOATS } from '../../../quality/page/capture.ts';
import { seededRandom } from '../../../support/random.ts';

export * from '../../../quality/page/index.ts';
export * from './worlds.ts';

/** Counts the edges that are not used as often one way as the other. Only gl_Position says where a vertex is. */
export function openEdges({ vertices, indices }) {
  const ids = weld(
    vertices.map((_, n) => vertices[n - (n % VERTEX_FLOATS) + 3 + ((n % VERTEX_FLOATS) % 4)]),
  );
  const balance = new Map();
  for (let k = 0; k < indices.length; k++) {
    const [from, to] = [ids[indices[k]], ids[indices[k % 3 === 2 ? k - 2 : k + 1]]];
    const key = Math.min(from, to) * ids.length + Math.max(from, to);
    balance.set(key, (balance.get(key) ?? 0) + Math.sign(to - from));
  }
  return [...balance.values()].filter(Boolean).length;
}

/** The vertices of a captured mesh, where doubles put them. */
function placed({ terrain }, { points }) {
  return Array.from({ length: points.length / 3 }, (_, n) =>
    terrain.sampleToLocal(points[3 * n], points[3 * n + 2], points[3 * n + 1]),
  );
}

/** In pixels, how far the GPU's vertices in view are from where doubles put them. */
export function jitterOnGlobe(rig) {
  const { camera, gl } = rig;
  const mesh = rig.capture();
  const offs = placed(rig, mesh).flatMap((point, n) => {
    const [x, y, , w] = mesh.vertices.subarray(n * VERTEX_FLOATS + 3);
    if (!(Math.abs(x) < w && Math.abs(y) < w && w > camera.near)) return [];
    point.project(camera);
    return (
      Math.hypot(
        (point.x - x / w) * gl.drawingBufferWidth,
        (point.y - y / w) * gl.drawingBufferHeight,
      ) / 2
    );
  });
  return { vertices: offs.length, worst: offs.reduce((a, b) => Math.max(a, b)) };
}

/** In pixels, the largest gap along the vertical between the drawn triangles and some samples that face the camera. */
export async function gapToSamples(rig, samples) {
  const { terrain, camera, gl } = rig;
  const { width, height } = terrain.info;
  const heights = await terrain.readHeights({ col: 0, row: 0, width, height });
  const captured = rig.capture();
  const geometry = new BufferGeometry().setIndex([...captured.indices]);
  const doubles = new Float64Array(placed(rig, captured).flatMap((point) => point.toArray()));
  const drawn = new Mesh(geometry.setAttribute('position', new BufferAttribute(doubles, 3)));
  const pixel = (2 * Math.tan((camera.fov * Math.PI) / 360)) / gl.drawingBufferHeight;
  const [random, gaps] = [seededRandom(1), []];
  while (gaps.length < samples) {
    const [col, row] = [width, height].map((side) => 1 + Math.floor(random() * (side - 2)));
    const [point, above] = [0, 1e5].map((rise) =>
      terrain.sampleToLocal(col, row, heights[row * width + col] + rise),
    );
    const down = point.clone().sub(above).normalize();
    const { x, y, z } = point.clone().project(camera);
    const toEye = camera.position.clone().sub(point);
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > 0.98 || toEye.dot(down) > 0) continue;
    // A little aside, since a ray that runs along an edge may miss both triangles.
    const [hit] = new Raycaster(above.addScalar(0.01), down).intersectObject(drawn);
    gaps.push(hit.point.distanceTo(point) / (pixel * toEye.length()));
  }
  return Math.max(...gaps);
}
