import { messageOf } from '../../../shared/errors.ts';
import { el, prose } from '../../ui/dom.ts';

interface Question {
  title: string;
  text?: string;
  content?: (Node | false)[];
  confirm: string;
  /** The confirming button is red, and the focus starts on Cancel. */
  dangerous?: boolean;
  /** Runs on confirmation. If it throws, the form stays open with all that was typed, and says why. */
  submit?(): Promise<unknown>;
}

/** A modal form. Resolves with its fields, or with null if it was cancelled. */
export function ask({
  title,
  text,
  content = [],
  confirm,
  dangerous = false,
  submit,
}: Question): Promise<Record<string, string> | null> {
  const fault = el('p', { className: 'fault', role: 'alert', hidden: true });
  const cancel = el(
    'button',
    { type: 'button', autofocus: dangerous, onclick: () => dialog.close() },
    'Cancel',
  );
  const yes = el('button', { className: dangerous ? 'danger' : 'primary' }, confirm);
  const form = el(
    'form',
    {},
    el('h2', {}, title),
    text && el('p', {}, ...prose(text)),
    ...content,
    fault,
    el('footer', {}, cancel, yes),
  );
  const dialog = el('dialog', { className: 'card', ariaLabel: title }, form);
  document.body.append(dialog);
  dialog.showModal();

  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(null);
    };
    form.onsubmit = async (event) => {
      event.preventDefault();
      yes.disabled = true;
      try {
        await submit?.();
        resolve(Object.fromEntries(new FormData(form)) as Record<string, string>);
        dialog.close();
      } catch (error) {
        fault.replaceChildren(el('span', {}, ...prose(messageOf(error))));
        fault.hidden = yes.disabled = false;
      }
    };
  });
}

export function labelled(label: string, input: HTMLElement): HTMLElement {
  // Some tools take a wrapped drop-down's choices for part of its label.
  input.ariaLabel = label;
  return el('label', { className: 'field' }, el('span', {}, label), input);
}
