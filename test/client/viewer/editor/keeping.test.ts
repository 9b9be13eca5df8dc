import { Paint } from 'scarp/materials';
import { Volume } from 'scarp/volume';
import { BASE } from '../../../../shared/edits/edit-file.ts';
import { Sphere, Vector3 } from 'three';
import { describe, expect, test, vi } from 'vitest';
import {
  describe as described,
  fileOf,
  wholeOf,
} from '../../../../client/viewer/editor/files/contents.ts';
import { noiseHeights } from '../../../../client/viewer/editor/files/noise.ts';
import { Changes } from '../../../../client/viewer/editor/work/changes.ts';
import { Keeper } from '../../../../client/viewer/editor/work/keeper.ts';
import { Workpiece } from '../../../../client/viewer/editor/work/workpiece.ts';
import { useHeadless } from '../../../support/headless.ts';
import { above, allHeights, open, sourceOf, stroke } from './support.ts';

function strokeOf(changes, pieces) {
  changes.put(new Map(Object.entries(pieces).map(([name, size]) => [name, new Uint8Array(size)])));
  changes.endStroke();
}

test('the history keeps to its memory by forgetting the oldest strokes, and a new one ends redo', () => {
  const changes = new Changes(new Map(), 35_000);
  for (let n = 0; n < 9; n++) strokeOf(changes, { a: 10_000 + n });
  while (changes.canUndo) changes.undo();
  expect(changes.pieces.get('a')).toHaveLength(10_005);
  strokeOf(changes, { b: 1 });
  expect(changes.canRedo).toBe(false);
  changes.discard();
  expect(changes.isEmpty).toBe(true);
  expect(changes.undo()).toEqual(['a', 'b']);
});

describe('a draft', () => {
  function keep() {
    const store = { pieces: new Map(), full: false, draft: null };
    const keeper = new Keeper(
      new Changes(),
      { id: 'x', name: 'X' },
      null,
      async ({ draft, patch }) => {
        if (store.full) throw new Error('full');
        store.draft = draft;
        for (const [name, bytes] of patch) store.pieces.set(name, bytes?.length);
      },
    );
    return { store, keeper, changes: keeper.changes };
  }

  test('that could not be written is not safe, and catches up with the next write', async () => {
    const { store, keeper, changes } = keep();
    store.full = true;
    strokeOf(changes, { a: 1 });
    await keeper.flush();
    expect([keeper.safe, keeper.fault.message]).toEqual([false, 'full']);
    store.full = false;
    strokeOf(changes, { b: 2 });
    await keeper.flush();
    expect([keeper.safe, keeper.fault]).toEqual([true, null]);
    expect(Object.fromEntries(store.pieces)).toEqual({ a: 1, b: 2 });
    changes.discard();
    await keeper.flush();
    expect(store.draft).toBeNull();
  });

  test('holds no part of a stroke that is still under way', async () => {
    const { store, keeper, changes } = keep();
    strokeOf(changes, { a: 1 });
    strokeOf(changes, { a: 2 });
    changes.put(new Map([['a', new Uint8Array(3)]]));
    await keeper.flush();
    expect(store.pieces.get('a')).toBe(2);
  });
});

describe('with a server', () => {
  const headless = useHeadless();
  const source = sourceOf((x, z) => (Math.hypot(x - 200, z) < 25 ? NaN : 100 + x / 10));

  async function post(path, work, edits) {
    const body = fileOf({ ...described(work.terrain.info, 'Saved'), ...edits });
    const terrains = `${headless.server.origin}/api/v1/terrains`;
    const response = await fetch(terrains + path, { method: 'POST', body });
    const answer = await response.json();
    expect(response.status, answer.detail).toBe(201);
    return { work: await open(`${terrains}/${answer.id}`), bytes: body.size };
  }

  async function edited() {
    const work = await open(source);
    await stroke(work, 'raise', [above(0, 0)]);
    await stroke(work, 'paint', [above(0, 0)]);
    await stroke(work, 'cut', [above(-500, 300)], { radius: 20 });
    await stroke(work, 'dig', [above(600, -300)], { radius: 30 });
    return work;
  }

  const paintOf = (work) =>
    new Map(
      [...work.withPaint().tiles].map(([name, tile]) => [
        name,
        Buffer.from(tile).toString('base64'),
      ]),
    );

  async function expectAlike(found, work) {
    const [heights, expected] = [await allHeights(found), await allHeights(work)];
    const isVoid = (n) => Math.hypot((n % 201) - 120, Math.floor(n / 201) - 75) < 2.5;
    const errors = heights.map((height, n) => (isVoid(n) ? 0 : Math.abs(height - expected[n])));
    expect(Math.max(...errors)).toBeLessThan(0.02);
    expect(found.terrain.info.nodataCount).toBe(21);
    expect(found.terrain.heightAt(-500, 300)).toBeNull();
    expect(paintOf(found)).toEqual(paintOf(work));
    expect(found.volumes.all[0].distanceAt(new Vector3(600, 145, -300))).toBeGreaterThan(10);
  }

  test('a whole terrain keeps its voids and every edit, and a second save sends only what is new', async () => {
    const work = await edited();
    const first = await post('', work, await wholeOf(work, source, new AbortController().signal));
    await expectAlike(first.work, work);
    expect((await Paint.load(first.work.terrain)).sharesAt(100, 75)[2]).toBeGreaterThan(0.5);

    await stroke(first.work, 'lower', [above(-700, -400)], { radius: 30 });
    const second = await post(
      `/${first.work.terrain.info.id}/edits`,
      first.work,
      await first.work.edits(),
    );
    expect(second.bytes).toBeLessThan(17_000);
    await expectAlike(second.work, first.work);

    await stroke(second.work, 'paint', Array(12).fill(above(0, 0)), {
      radius: 500,
      layer: null,
      strength: 1,
    });
    const third = await post(
      `/${second.work.terrain.info.id}/edits`,
      second.work,
      await second.work.edits(),
    );
    expect([...third.work.saved.keys()]).toEqual([expect.stringMatching(/^volume\//)]);
  });

  test('changes come back from a draft and from a file, and a file that does not fit changes nothing', async () => {
    const work = await edited();
    await expectAlike(
      await open(source, { changes: new Changes(structuredClone(work.changes.pieces)) }),
      work,
    );

    const again = await open(source);
    await again.replaceEdits(await work.edits());
    await expectAlike(again, work);
    const attachments = new Map([['paint/4/0/0', new Uint8Array(5)]]);
    await expect(again.replaceEdits({ heights: [], holes: [], attachments })).rejects.toThrow(
      'no tile',
    );
    await expectAlike(again, work);
  });

  test('a dig does not replace caves that failed to load, and brings them back when it can', async () => {
    const { changes } = await edited();
    const work = new Workpiece((await open(source)).terrain, changes, new Map());
    const reading = vi.spyOn(work.terrain, 'readHeights').mockRejectedValue(new Error('offline'));
    await expect(work.show()).rejects.toThrow('offline');
    const dig = () => stroke(work, 'dig', [above(600, -200)], { radius: 30 });
    await expect(dig()).rejects.toThrow('would replace them');
    reading.mockRestore();
    await dig();
    expect(work.volumes.all.map(({ edits }) => edits.length)).toEqual([2]);
  });

  describe('a volume that another program has named', () => {
    const WEST = { col: 0, row: 0, width: 65, height: 65, depth: 50 };
    const EAST = { ...WEST, col: 128 };
    async function caveIn(window) {
      const { terrain } = await open(source);
      const volume = await Volume.fromTerrain(terrain, window);
      await volume.dig(new Sphere(terrain.sampleToLocal(window.col + 30, 30), 20));
      return volume.serialize();
    }
    const workWith = async (pieces) =>
      new Workpiece((await open(source)).terrain, new Changes(), new Map(Object.entries(pieces)));
    function dig(work, col) {
      const start = work.terrain.sampleToLocal(col, 20);
      return work.carve({ start, end: start, radius: 20 }, false);
    }
    const digsIn = (work) => work.volumes.all.map(({ edits }) => edits.length);

    test('is dug under that name, and gives it up when it grows', async () => {
      const work = await workWith({ 'volume/mine': await caveIn(WEST) });
      await work.show();
      await dig(work, 20);
      expect([[...work.changes.pieces.keys()], digsIn(work)]).toEqual([['volume/mine'], [2]]);
      await dig(work, 64);
      expect([work.changes.pieces.get('volume/mine').length, digsIn(work)]).toEqual([0, [3]]);
    });

    test("is not replaced by a dig, though it has the name of that dig's window", async () => {
      const taken = 'volume/0/0/65/65';
      for (const bytes of [await caveIn(EAST), Uint8Array.of(1, 2, 3)]) {
        const work = await workWith({ [taken]: bytes });
        await work.show().catch(() => {});
        await dig(work, 20);
        expect([...work.changes.pieces.keys()]).toEqual([`${taken}/2`]);
      }
    });

    test('is not dug over while it cannot be shown', async () => {
      const work = await workWith({ 'volume/mine': await caveIn(WEST) });
      vi.spyOn(work.terrain, 'readHeights').mockRejectedValue(new Error('offline'));
      await expect(work.show()).rejects.toThrow('offline');
      await expect(dig(work, 20)).rejects.toThrow('would replace them');
    });

    test('moves when a file gives that name to another window', async () => {
      const work = await workWith({ 'volume/mine': await caveIn(WEST) });
      await work.show();
      const attachments = new Map([['volume/mine', await caveIn(EAST)]]);
      await work.replaceEdits({ heights: [], holes: [], attachments });
      expect(work.volumes.all.map(({ window }) => window.col)).toEqual([128]);
    });
  });

  test('a whole file is not marked as changes, though its terrain was saved from such a file', async () => {
    const { terrain, changes } = await open(source);
    const work = new Workpiece(terrain, changes, new Map([[BASE, Uint8Array.of(65)]]));
    expect((await wholeOf(work, source, new AbortController().signal)).attachments.size).toBe(0);
  });
});

test('noise spans its relief, and follows its seed', async () => {
  const [a, b, c] = await Promise.all(
    [1, 1, 2].map((seed) => noiseHeights('mountains', 65, 800, seed)),
  );
  expect(Math.min(...a)).toBeCloseTo(0, 2);
  expect(Math.max(...a)).toBeCloseTo(800, 2);
  expect(a).toEqual(b);
  expect(a).not.toEqual(c);
});
