import { messageOf } from '../../../shared/errors.ts';
import { byId, el, prose } from '../../ui/dom.ts';

/** What one scene may do to the page. Once the scene is left, nothing that it does here shows. */
export class Page {
  private readonly lifetime = new AbortController();
  private readonly savers: (() => void)[] = [];

  /** Aborts when the scene is left: the time to free what it made. */
  readonly signal = this.lifetime.signal;

  constructor(private readonly openScene: () => void) {
    this.setBusy(true);
  }

  /** Whether the picture or its figures are still to change. */
  setBusy(busy: boolean): void {
    if (!this.signal.aborted) byId('scene').ariaBusy = String(busy);
  }

  /** Words in the place of the picture. An empty text removes them. */
  status(text: string): void {
    this.part('status')?.replaceChildren(text);
  }

  fail(error: unknown): void {
    this.status(messageOf(error));
    this.setBusy(false);
  }

  /** Words beside the picture, about something that the lab has worked around. */
  notice(text: string): void {
    this.part('notice')?.append(...prose(`${text} `));
  }

  showFigures(figures: HTMLElement): void {
    this.part('figures')?.replaceChildren(figures);
  }

  showResults(results: HTMLElement): void {
    this.part('results')?.replaceChildren(results);
  }

  addControl(control: HTMLElement): void {
    this.part('controls')?.append(control);
  }

  /** The button ignores presses while its action runs, but keeps the keyboard's focus. */
  addButton(label: string, action: () => void | Promise<void>): HTMLElement {
    const button = el('button', { type: 'button' }, label);
    button.onclick = async () => {
      if (button.ariaDisabled) return;
      button.ariaDisabled = 'true';
      try {
        await action();
      } catch (error) {
        this.fail(error);
      }
      button.ariaDisabled = null;
    };
    this.addControl(button);
    return button;
  }

  onSave(writeToAddress: () => void): void {
    this.savers.push(writeToAddress);
  }

  save(): void {
    if (!this.signal.aborted) for (const saver of this.savers) saver();
  }

  /** Starts the scene afresh, with its present settings. */
  reopen(): void {
    this.save();
    this.openScene();
  }

  close(): void {
    this.lifetime.abort();
    for (const id of ['stage', 'status', 'figures', 'notice', 'controls', 'results']) {
      byId(id).replaceChildren();
    }
  }

  private part(id: string): HTMLElement | null {
    return this.signal.aborted ? null : byId(id);
  }
}
