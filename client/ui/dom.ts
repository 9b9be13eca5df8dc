type Child = Node | string | false | null | undefined;
type Tags = HTMLElementTagNameMap;

/** `el('button', { className: 'quiet', onclick }, 'Cancel')`. Text is never taken for markup. */
export function el<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: Child[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

/** An element that the page's HTML has. */
export function byId<Found extends Element = HTMLElement>(id: string): Found {
  return document.querySelector<Found>(`#${id}`)!;
}

/** A button that shows one of the icons in the page's HTML. */
export function iconButton(icon: string, label: string, onclick: () => void): HTMLButtonElement {
  const button = el('button', { type: 'button', className: 'icon', title: label, onclick });
  button.ariaLabel = label;
  button.innerHTML = `<svg aria-hidden="true"><use href="#icon-${icon}" /></svg>`;
  return button;
}

/** A sentence in which `backticks` mark code, as the server's do. */
export function prose(text: string): (Node | string)[] {
  return text.split('`').map((part, n) => (n % 2 === 1 ? el('code', {}, part) : part));
}

export function download(contents: Blob, name: string): void {
  const href = URL.createObjectURL(contents);
  el('a', { href, download: name }).click();
  // The download reads the blob later, and tells nobody when.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
