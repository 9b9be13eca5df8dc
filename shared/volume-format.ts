/**
 * The bytes of a saved volume: where it is, and what was dug and filled. All numbers are little-endian.
 *
 *   0    "SVOL"
 *   4    u8    version: 1
 *   5    u8    1 if it is a window of a terrain, 0 if it stands alone
 *   6    f64   × 7: the least corner and the greatest, each x, y and z; and the voxel's size
 *   62   u32   the number of edits
 *   66   the edits, in order:
 *        u8    1 to fill, else dig | 2 for a box, else a capsule | 4 if `to` differs from `from`
 *        f32   × 4: the radius, and `from`, whose x and z count from the least corner's
 *        f32   × 3: `to` likewise, if it differs
 */

export type Triple = [x: number, y: number, z: number];

/**
 * One dig or fill. On a terrain, x is a column, y a height and z a row, so an edit keeps its place
 * whatever the window, and on the globe. In a volume that stands alone they are metres.
 */
export interface VolumeEdit {
  readonly fill: boolean;
  /** A box has these corners. Any other edit holds all that is within `radius` metres of the line. */
  readonly box: boolean;
  readonly from: Readonly<Triple>;
  readonly to: Readonly<Triple>;
  readonly radius: number;
}

export interface SavedVolume {
  onTerrain: boolean;
  /** In the coordinates of its edits. */
  min: Triple;
  max: Triple;
  /** In cells on a terrain, and else in metres. */
  voxelSize: number;
  edits: readonly VolumeEdit[];
}

/** The samples of a volume that is on a terrain. */
export function windowOf({
  min,
  max,
}: Pick<SavedVolume, 'min' | 'max'>): Record<'col' | 'row' | 'width' | 'height', number> {
  return { col: min[0], row: min[2], width: max[0] - min[0] + 1, height: max[2] - min[2] + 1 };
}

const MAGIC = 0x4c4f5653;
const VERSION = 1;
const HEADER_BYTES = 66;
const [FILL, BOX, TWO_POINTS] = [1, 2, 4];

const bytesOf = (flags: number): number => (flags & TWO_POINTS ? 29 : 17);

const flagsOf = ({ fill, box, from, to }: VolumeEdit): number =>
  (fill ? FILL : 0) | (box ? BOX : 0) | (from.some((value, k) => value !== to[k]) ? TWO_POINTS : 0);

export function encodeVolume({ onTerrain, min, max, voxelSize, edits }: SavedVolume): Uint8Array {
  const length = edits.reduce((sum, edit) => sum + bytesOf(flagsOf(edit)), HEADER_BYTES);
  const view = new DataView(new ArrayBuffer(length));
  view.setUint32(0, MAGIC, true);
  view.setUint8(4, VERSION);
  view.setUint8(5, Number(onTerrain));
  [...min, ...max, voxelSize].forEach((value, k) => view.setFloat64(6 + 8 * k, value, true));
  view.setUint32(62, edits.length, true);

  const relative = ([x, y, z]: Readonly<Triple>): Triple => [x - min[0], y, z - min[2]];
  let at = HEADER_BYTES;
  for (const edit of edits) {
    const flags = flagsOf(edit);
    const values = [edit.radius, ...relative(edit.from)];
    if (flags & TWO_POINTS) values.push(...relative(edit.to));
    view.setUint8(at, flags);
    values.forEach((value, k) => view.setFloat32(at + 1 + 4 * k, value, true));
    at += bytesOf(flags);
  }
  return new Uint8Array(view.buffer);
}

/** Throws if the bytes are not a whole saved volume. */
export function decodeVolume(bytes: Uint8Array): SavedVolume {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes.length < 5 || view.getUint32(0, true) !== MAGIC)
    throw new TypeError('These bytes are not a saved volume. Give those of volume.serialize().');
  if (bytes[4] > VERSION)
    throw new RangeError(`This volume was saved in format ${bytes[4]}. Update Scarp to open it.`);
  const need = (holds: boolean, fault: string): void => {
    if (!holds) throw new RangeError(`This saved volume is damaged: ${fault}.`);
  };
  need(bytes.length >= HEADER_BYTES, 'it is cut short');
  const header = Array.from({ length: 7 }, (_, k) => view.getFloat64(6 + 8 * k, true));
  const [min, max, voxelSize] = [header.slice(0, 3), header.slice(3, 6), header[6]];
  need(bytes[4] === VERSION && bytes[5] <= 1, 'its kind is unknown');
  need(
    header.every(Number.isFinite) && voxelSize > 0 && min.every((least, k) => least < max[k]),
    'it has no size',
  );

  const edits: VolumeEdit[] = [];
  let at = HEADER_BYTES;
  for (let left = view.getUint32(62, true); left > 0; left--) {
    const flags = bytes[at];
    need(at + bytesOf(flags) <= bytes.length, 'it is cut short');
    const value = (k: number): number => view.getFloat32(at + 1 + 4 * k, true);
    const point = (k: number): Triple => [value(k) + min[0], value(k + 1), value(k + 2) + min[2]];
    const [radius, from, to] = [value(0), point(1), point(flags & TWO_POINTS ? 4 : 1)];
    need(
      flags < 2 * TWO_POINTS && radius >= 0 && [radius, ...from, ...to].every(Number.isFinite),
      `edit ${edits.length + 1} has no shape`,
    );
    edits.push({ fill: Boolean(flags & FILL), box: Boolean(flags & BOX), from, to, radius });
    at += bytesOf(flags);
  }
  need(at === bytes.length, 'it goes on after its last edit');
  return { onTerrain: bytes[5] === 1, min: min as Triple, max: max as Triple, voxelSize, edits };
}
