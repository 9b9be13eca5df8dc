import type { Object3D } from 'three';
import type { TerrainEventMap } from './events.ts';

const CHANGE = { type: 'change' } as const;

export const DISPOSED =
  'The terrain has been disposed. Load another. In React, load and dispose in the same effect, since StrictMode runs it twice.';

/** Speaks for a terrain: by events, and on the console of what would otherwise pass unnoticed. */
export class Announcer {
  private isChangeDue = false;
  private warnedOfDisposal = false;
  private warnedOfFailure = false;

  constructor(
    private readonly terrain: Object3D<TerrainEventMap>,
    private readonly lifetime: AbortSignal,
  ) {}

  change(): void {
    this.terrain.dispatchEvent(CHANGE);
  }

  /** In a task of its own, since it was found in a render or an update, and a listener may start one. */
  changeSoon(): void {
    if (this.isChangeDue) return;
    this.isChangeDue = true;
    setTimeout(() => {
      this.isChangeDue = false;
      if (!this.lifetime.aborted) this.change();
    });
  }

  /** A browser logs a failed request by itself, but what a source or an overlay throws would vanish. */
  error(error: Error, wouldVanish = false): void {
    const { _listeners } = this.terrain as { _listeners?: { error?: unknown[] } };
    if (wouldVanish && !this.warnedOfFailure && !_listeners?.error?.length) {
      this.warnedOfFailure = true;
      console.warn('Scarp: some ground stays coarse.', error);
    }
    this.terrain.dispatchEvent({ type: 'error', error });
  }

  warnIfDisposed(): void {
    const { terrain } = this;
    if (!this.lifetime.aborted || this.warnedOfDisposal || !terrain.parent || !terrain.visible)
      return;
    this.warnedOfDisposal = true;
    console.warn(`Scarp: a terrain in the scene draws nothing. ${DISPOSED}`);
  }
}
