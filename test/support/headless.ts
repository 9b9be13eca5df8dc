// A terrain in Node, for all that happens before the GPU.
import { PerspectiveCamera } from 'three';
import { Terrain } from 'scarp';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { startServer } from './server.ts';

/** All that an update asks of a renderer. */
export const rendererOf = (width = 1280, height = 720) => ({
  state: { activeTexture() {} },
  clippingPlanes: [],
  getViewport: (target) => target.set(0, 0, width, height),
  copyTextureToTexture() {},
});

export function cameraAt({ position, heading = 0, pitch = 0 }) {
  const camera = new PerspectiveCamera(60, 16 / 9, 1, 1e6);
  camera.position.set(...position);
  camera.rotation.set((pitch * Math.PI) / 180, (-heading * Math.PI) / 180, 0, 'YXZ');
  return camera;
}

/** A terrain that lasts as long as the present test. */
export async function loadForTest(source, options?) {
  const terrain = await Terrain.load(source, options);
  onTestFinished(() => terrain.dispose());
  return terrain;
}

/** Gives a suite the real server, and disposes of the terrains that it loads. */
export function useHeadless() {
  const loaded = [];
  const headless = {
    async load({ url }, options) {
      loaded.push(await Terrain.load(url, options));
      return loaded.at(-1);
    },
  };
  beforeAll(async () => {
    headless.server = await startServer();
  });
  afterAll(async () => {
    for (const terrain of loaded) terrain.dispose();
    await headless.server.close();
  });
  return headless;
}
