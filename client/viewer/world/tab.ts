/** The forms of the panel's World tab. */
import { messageOf } from '../../../shared/errors.ts';
import { byId, el, prose } from '../../ui/dom.ts';
import type { Parser } from '../../ui/query.ts';
import { isPlaced } from '../shape.ts';
import {
  ADDRESS,
  ELEVATION_PARAMETERS,
  elevationOf,
  hostOf,
  idOf,
  type Elevation,
} from '../state/addresses.ts';
import type { Viewer } from '../viewer.ts';
import { degrees } from './degrees.ts';
import { goTo } from './go-to.ts';
import { layerList } from './layer-list.ts';
import './world.css';

export function fillWorldTab(viewer: Viewer): void {
  const chooser = el('input', { type: 'file', multiple: true, hidden: true });
  chooser.accept = '.gpx,.kml,.geojson,.json';
  chooser.onchange = () => {
    viewer.tracksCame.emit([...chooser.files!]);
    chooser.value = '';
  };
  const addTrack = el('button', { onclick: () => chooser.click() }, 'Add a track…');
  const unplaced = el('small', {}, 'This terrain has no place on the Earth.');
  const needPlace = [
    section('Go to', goToForm(viewer)),
    section('Imagery', layerList(viewer.imagery), imageryForm(viewer)),
    section('Tracks', addTrack, el('small', {}, 'GPX, KML or GeoJSON'), chooser),
  ];
  byId('tab-world').append(unplaced, ...needPlace, section('Elevation', elevationForm(viewer)));

  const refresh = (): void => {
    const placed = Boolean(viewer.current && isPlaced(viewer.current));
    unplaced.hidden = placed || !viewer.current;
    needPlace[0].disabled = needPlace[2].disabled = !placed;
    needPlace[1].disabled = !viewer.current;
  };
  viewer.opened.on(refresh);
  refresh();
}

function goToForm(viewer: Viewer): HTMLElement {
  const [lon, lat] = [box('Longitude'), box('Latitude')];
  return form([lon, lat], 'Go', async () => {
    await goTo(viewer.stage, {
      lon: read(lon, degrees('EW', 180)),
      lat: read(lat, degrees('NS', 90)),
    });
    viewer.stage.canvas.focus();
  });
}

function imageryForm({ imagery }: Viewer): HTMLElement {
  const address = box('Imagery address', 'https://…/{z}/{x}/{y}.jpg');
  return form([address], 'Add', () => {
    imagery.set([...imagery.value, { address: read(address, ADDRESS), opacity: 1 }]);
    address.value = '';
  });
}

function elevationForm(viewer: Viewer): HTMLElement {
  const address = box('Elevation address', 'https://…/{z}/{x}/{y}.png');
  address.className = 'wide';
  const encoding = el(
    'select',
    { ariaLabel: 'Encoding' },
    new Option('Auto', ''),
    new Option('Terrarium', 'terrarium'),
    new Option('Terrain-RGB', 'terrain-rgb'),
  );
  const maxZoom = box('Finest zoom');
  const bounds = box('Bounds', 'Bounds: west,south,east,north');
  bounds.className = 'wide';
  const show = (): void => {
    const shown = elevationOf(viewer.current?.id);
    if (!shown) return;
    address.value = shown.elevation;
    encoding.value = shown.encoding ?? '';
    maxZoom.value = String(shown.maxZoom ?? '');
    bounds.value = String(shown.bounds ?? '');
  };
  viewer.opened.on(show);
  show();
  return form([address, bounds, encoding, maxZoom], 'Open', () => {
    const elevation: Elevation = {
      elevation: read(address, ADDRESS),
      encoding: ELEVATION_PARAMETERS.encoding.parse(encoding.value),
      maxZoom: maxZoom.value ? read(maxZoom, ELEVATION_PARAMETERS.maxZoom) : undefined,
      bounds: bounds.value.trim() ? read(bounds, ELEVATION_PARAMETERS.bounds) : undefined,
    };
    return viewer.open({ id: idOf(elevation), name: hostOf(elevation.elevation) });
  });
}

const section = (title: string, ...content: HTMLElement[]): HTMLFieldSetElement =>
  el('fieldset', {}, el('legend', {}, title), ...content);

const box = (ariaLabel: string, placeholder = ariaLabel): HTMLInputElement =>
  el('input', { ariaLabel, placeholder, spellcheck: false, autocapitalize: 'none' });

function read<Value>(input: HTMLInputElement, { parse, expected }: Parser<Value>): Value {
  const value = parse(input.value);
  if (value !== undefined) return value;
  input.focus();
  throw new Error(`${input.ariaLabel} must be ${expected}.`);
}

/** If `submit` throws, all that was typed stays, and a line beneath says why. */
function form(inputs: HTMLElement[], verb: string, submit: () => unknown): HTMLElement {
  const fault = el('p', { className: 'fault wide', role: 'alert', hidden: true });
  const onsubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    fault.hidden = true;
    try {
      await submit();
    } catch (error) {
      fault.replaceChildren(...prose(messageOf(error)));
      fault.hidden = false;
    }
  };
  return el('form', { onsubmit }, ...inputs, el('button', {}, verb), fault);
}
