import type { Terrain } from 'scarp';
import { messageOf } from '../../../../shared/errors.ts';
import { dismiss, notify } from '../../hud/notices.ts';
import { Signal } from '../../signal.ts';
import type { Viewer } from '../../viewer.ts';
import { mayHaveDrafts } from '../database.ts';
import { isMeshing, meshed, openCaves } from './caves.ts';
import { Changes } from './changes.ts';
import { listDrafts, Overtaken, readDraft, writeDraft, type Draft } from './drafts.ts';
import { Keeper } from './keeper.ts';
import { Workpiece } from './workpiece.ts';

/** Gives each terrain that comes on the stage its paint, its caves and its unsaved changes. */
export class Desk {
  /** The terrain on the stage, once all of that is shown. */
  work: Workpiece | null = null;
  /** `work` is another, or its changes or their keeping have changed. */
  readonly changed = new Signal();

  /** By the terrain's ID: the one on the stage, and any other whose changes are in no draft. */
  private readonly keepers = new Map<string, Keeper>();
  private taken: { terrain?: Terrain; done: Promise<void> } = { done: Promise.resolve() };

  constructor(private readonly viewer: Viewer) {
    const { stage } = viewer;
    addEventListener('beforeunload', (event) => {
      if ([...this.keepers.values()].some(({ safe }) => !safe)) event.preventDefault();
    });
    let waiting = false;
    stage.drawn.on(() => {
      if (waiting || !this.work || !isMeshing(this.work.volumes)) return;
      waiting = true;
      void stage.waitFor(meshed(this.work.volumes)).then(() => (waiting = false));
    });
  }

  get keeper(): Keeper | undefined {
    return this.work ? this.keepers.get(this.work.terrain.info.id) : undefined;
  }

  /** Takes up the terrain that is on the stage, unless it has already. */
  follow(): Promise<void> {
    const terrain = this.viewer.stage.shown?.terrain;
    if (terrain !== this.taken.terrain) {
      const last = this.work;
      this.work = null;
      this.changed.emit();
      // A stroke that is under way must end first.
      const ready = this.taken.done.then(() => last?.inTurn(async () => {}));
      this.taken = { terrain, done: ready.then(() => this.take(terrain, last)) };
    }
    return this.taken.done;
  }

  /** Runs in its turn, while the view counts as busy. A failure is told, and gives `undefined`. */
  async act<Result>(
    failure: string,
    act: (work: Workpiece) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { work, viewer } = this;
    if (!work) return undefined;
    dismiss('editor');
    try {
      return await viewer.stage.waitFor(work.inTurn(() => act(work)));
    } catch (error) {
      if (work === this.work)
        notify({ key: 'editor', tone: 'error', title: failure, lines: [messageOf(error)] });
      return undefined;
    }
  }

  step(way: 'undo' | 'redo' | 'discard'): Promise<void> {
    return this.act('That cannot be shown', (work) => work.show(work.changes[way]()));
  }

  async discard(): Promise<void> {
    const { work } = this;
    await this.step('discard');
    const actions = { Undo: () => work === this.work && this.step('undo') };
    notify({ key: 'draft', title: 'The changes are discarded', actions });
  }

  /** The other terrains that have unsaved changes. */
  async others(): Promise<Pick<Draft, 'id' | 'name'>[]> {
    const stored = await listDrafts().catch(() => []);
    const held = [...this.keepers.values()].filter(({ changes }) => !changes.isEmpty);
    const all = new Map(
      [...stored, ...held.map(({ about }) => about)].map((draft) => [draft.id, draft]),
    );
    all.delete(this.viewer.current?.id ?? '');
    return [...all.values()];
  }

  /** Throws away the changes to a terrain that is not on the stage. */
  async forget(id: string): Promise<void> {
    this.keepers.delete(id);
    dismiss(`keeping ${id}`);
    await writeDraft({ id, draft: null, patch: new Map(), over: 'any' }).catch(() => {});
    this.changed.emit();
  }

  private async take(terrain: Terrain | undefined, last: Workpiece | null): Promise<void> {
    const { stage } = this.viewer;
    const isShown = (): boolean => stage.shown?.terrain === terrain;
    if (!isShown()) return;
    const isBack = last?.terrain.info.id === terrain?.info.id;
    if (!isBack) await this.putAway(last);
    if (!terrain) return;
    try {
      const [keeper, saved] = await Promise.all([
        this.keeperOf(terrain),
        this.attachmentsOf(terrain),
      ]);
      const work = new Workpiece(terrain, keeper.changes, saved);
      const fail = (error: unknown): void => {
        const title = `Some of the changes to ${terrain.info.name} cannot be shown`;
        if (isShown()) notify({ key: 'editor', tone: 'error', title, lines: [messageOf(error)] });
      };
      work.volumes.failed.on(fail);
      openCaves(stage, terrain, work.volumes);
      await work.show().catch(fail);
      if (!isShown()) return;
      this.work = work;
      this.changed.emit();
      if (isBack || keeper.changes.isEmpty) return;
      const title = `${terrain.info.name} is shown with your unsaved changes`;
      notify({ key: 'draft', title, actions: { 'Discard them': () => this.discard() } });
    } catch (error) {
      // Without its attachments it must not be edited: a save would put new paint in place of the old.
      if (!isShown()) return;
      const actions = { Reload: () => location.reload() };
      const title = `The paint and caves of ${terrain.info.name} cannot be loaded`;
      notify({ key: 'editor', tone: 'error', title, lines: [messageOf(error)], actions });
    }
  }

  private async putAway(last: Workpiece | null): Promise<void> {
    for (const key of ['draft', 'editor']) dismiss(key);
    for (const [id, keeper] of this.keepers) {
      await keeper.flush();
      if (keeper.safe) this.keepers.delete(id);
    }
    if (!last || last.changes.isEmpty) return;
    const { info } = last.terrain;
    const lines = [
      `They are kept in this ${this.keepers.has(info.id) ? 'page, until it is closed' : 'browser'}.`,
    ];
    const actions = { 'Go back': () => this.viewer.open(info) };
    notify({ key: 'draft', title: `${info.name} has unsaved changes`, lines, actions });
  }

  private async keeperOf({ info }: Terrain): Promise<Keeper> {
    const { id, name } = info;
    if (this.keepers.has(id)) return this.keepers.get(id)!;
    const stored = (await mayHaveDrafts()) ? await readDraft(id).catch(unreadable) : undefined;
    const about = { id, name, origin: this.viewer.catalog.originOf(id) };
    const keeper = new Keeper(
      new Changes(stored?.pieces),
      about,
      stored?.draft?.stamp ?? null,
      writeDraft,
    );
    let told: unknown = null;
    keeper.changed.on(() => {
      if (keeper.fault !== told) tellOf(keeper);
      told = keeper.fault;
      this.changed.emit();
    });
    this.keepers.set(id, keeper);
    return keeper;
  }

  /** A .scarp file that the page has opened has no server to ask. */
  private async attachmentsOf(terrain: Terrain): Promise<Map<string, Uint8Array>> {
    const origin = this.viewer.catalog.originOf(terrain.info.id);
    const unpacked =
      origin && (await (await import('../files/origin.ts')).unpackInto(terrain, origin));
    return unpacked ?? terrain.readAttachments();
  }
}

function unreadable(error: unknown): undefined {
  const title = 'Unsaved changes cannot be read from this browser';
  notify({ key: 'drafts', tone: 'error', title, lines: [messageOf(error)] });
}

function tellOf(keeper: Keeper): void {
  const { fault, about } = keeper;
  const key = `keeping ${about.id}`;
  if (!fault) return dismiss(key);
  const title = `Your changes to ${about.name} would not survive a reload`;
  const advice = 'They are still in this page: save or download them.';
  if (fault instanceof Overtaken) {
    const lines = ['Another tab has stored changes of its own to this terrain.', advice];
    return notify({
      key,
      tone: 'error',
      title,
      lines,
      actions: { 'Store these instead': () => keeper.overwrite() },
    });
  }
  const isFull = (fault as Error).name === 'QuotaExceededError';
  const cause = isFull
    ? "The browser's storage is full."
    : `The browser does not store them: ${messageOf(fault)}`;
  notify({
    key,
    tone: 'error',
    title,
    lines: [cause, advice],
    actions: { 'Try again': () => keeper.flush() },
  });
}
