/** Shows the example that the address names, beside its source. */
import { byId, el } from '../../client/ui/dom.ts';
import { messageOf } from '../../shared/errors.ts';

const SOURCES = import.meta.glob<string>(['../*.{html,jsx}', '!../index.html'], {
  query: '?raw',
  import: 'default',
  eager: true,
});

const links = [...byId('examples').querySelectorAll('a')];

function show(): void {
  const chosen = links.find(({ hash }) => hash === location.hash) ?? links[0];
  for (const link of links) link.ariaCurrent = link === chosen ? 'page' : null;
  const name = chosen.hash.slice(1);
  const page = new DOMParser().parseFromString(SOURCES[`../${name}.html`], 'text/html');
  const files = [`${name}.jsx`, `${name}.html`].filter((file) => `../${file}` in SOURCES);

  document.title = `${page.title} · Scarp examples`;
  // Setting `src` would add a second entry to the browser's history.
  byId<HTMLIFrameElement>('example').contentWindow!.location.replace(`${name}.html`);
  byId('about').replaceChildren(
    el('h1', {}, page.title),
    el('p', {}, page.querySelector<HTMLMetaElement>('[name=description]')!.content),
    el('a', { href: `${name}.html` }, 'Open it on its own'),
    ...files.map((file) => listing(file, SOURCES[`../${file}`])),
  );
  byId('about').scrollTop = 0;
}

function listing(file: string, source: string): HTMLElement {
  const copy = el('button', { type: 'button', ariaLive: 'polite' }, 'Copy');
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(source);
      copy.textContent = 'Copied';
    } catch (error) {
      // Only localhost and HTTPS pages have a clipboard.
      Object.assign(copy, { textContent: 'Select the text to copy it', title: messageOf(error) });
    }
  };
  const code = el('pre', { tabIndex: 0 }, el('code', {}, source));
  return el('figure', {}, el('figcaption', {}, file, copy), code);
}

addEventListener('hashchange', show);
show();
