/** From the shapes that a user digs, to the edits that are kept, to the solids that are meshed. */
import { Box3, Vector3, type Sphere, type Vector3Like } from 'three';
import { isNumber } from '../../shared/checks.ts';
import type { Triple, VolumeEdit } from '../../shared/volume-format.ts';
import type { Field } from './fields/field.ts';
import type { Lattice } from './fields/lattice.ts';
import { boundsOf, reachesLimits, type Bounds, type Solid } from './mesher/solids.ts';

/** The last is a capsule, such as that of three's addons. */
export type VolumeShape = Sphere | Box3 | { start: Vector3Like; end: Vector3Like; radius: number };

/** Further than any terrain reaches, and small enough to square in a float. */
const FARTHEST = 1e9;

const isLength = (value: unknown): boolean => isNumber(value) && Math.abs(value) <= FARTHEST;
const isTriple = (values: unknown): boolean =>
  Array.isArray(values) && values.length === 3 && values.every(isLength);
const isPoint = (point?: Vector3Like): point is Vector3Like =>
  isTriple([point?.x, point?.y, point?.z]);

/** A volume's edits, and the solid of each. */
export class EditList {
  all: readonly VolumeEdit[] = Object.freeze([]);
  solids: readonly Solid[] = [];

  /** An edit keeps its solid, by which the octree knows that it has not changed. */
  private readonly made = new WeakMap<VolumeEdit, Solid>();

  constructor(private readonly field: Field) {}

  /** The present edits, and one more. */
  plus(shape: VolumeShape, fill: boolean): VolumeEdit[] {
    const { lattice } = this.field;
    const edit = editOf(shape, fill, lattice);
    if (reachesLimits(this.solidOf(edit))) return [...this.all, edit];
    const where = lattice.layout.onTerrain
      ? "Give it in the terrain's own frame, within volume.window and no deeper than depth."
      : "Give it in the volume's own frame, whose origin is at its centre.";
    throw new RangeError(`This ${fill ? 'fill' : 'dig'} lies wholly outside the volume. ${where}`);
  }

  /** Returns a box of the volume's own frame around the rock that this changes, if it may change any. */
  replace(edits: readonly VolumeEdit[]): Box3 | null {
    const { lattice } = this.field;
    const before = this.solids;
    this.all = Object.freeze(edits);
    this.solids = edits.map((edit) => this.solidOf(edit));
    const changed = boundsAround(differences(before, this.solids), lattice);
    return changed && lattice.boxAround(changed.min, changed.max);
  }

  private solidOf(edit: VolumeEdit): Solid {
    if (!this.made.has(edit)) {
      const { lattice, limits } = this.field;
      const [from, to] = [edit.from, edit.to].map((place) =>
        lattice.toMetres(lattice.fromPlace(place)),
      );
      this.made.set(edit, {
        fill: edit.fill,
        box: edit.box,
        from,
        to,
        radius: edit.radius,
        limits,
      });
    }
    return this.made.get(edit)!;
  }
}

function editOf(shape: VolumeShape, fill: boolean, lattice: Lattice): VolumeEdit {
  const { frame, layout, unit, voxel } = lattice;
  const { min, max, center, radius, start = center, end = center } = Object(shape);
  // Rounded as it will be saved, so that a restored volume is the same to the bit.
  const rounded = ([x, y, z]: number[]): Readonly<Triple> =>
    Object.freeze<Triple>([
      layout.min[0] + Math.fround(x - layout.min[0]),
      Math.fround(y),
      layout.min[2] + Math.fround(z - layout.min[2]),
    ]);

  if (isPoint(start) && isPoint(end) && isLength(radius) && radius > 0) {
    const [from, to] = [start, end].map((point) => rounded(frame.toPlace(point)));
    return Object.freeze({ fill, box: false, from, to, radius: Math.fround(radius) });
  }
  if (isPoint(min) && isPoint(max) && min.x < max.x && min.y < max.y && min.z < max.z) {
    const middle = frame.toPlace(new Vector3().lerpVectors(min, max, 0.5));
    const size = new Vector3().subVectors(max, min).toArray();
    const [from, to] = [-0.5, 0.5].map((half) =>
      rounded(middle.map((value, k) => value + (half * size[k] * unit[k]) / voxel[k])),
    );
    return Object.freeze({ fill, box: true, from, to, radius: 0 });
  }
  throw new TypeError(
    `${fill ? 'fill' : 'dig'} takes a THREE.Sphere, a THREE.Box3 or { start, end, radius }, of finite numbers and a size above 0.`,
  );
}

export function checkEdits(edits: readonly VolumeEdit[]): void {
  const isEdit = (edit: VolumeEdit): boolean =>
    isTriple(edit?.from) && isTriple(edit.to) && isLength(edit.radius) && edit.radius >= 0;
  if (!Array.isArray(edits) || !Array.from(edits).every(isEdit))
    throw new TypeError('setEdits takes an array of edits, as volume.edits gives them.');
}

/** Those that one list has and the other lacks, or has in another place. */
export function differences<Item>(a: readonly Item[], b: readonly Item[]): Item[] {
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [...a.slice(head, a.length - tail), ...b.slice(head, b.length - tail)];
}

/** The part of the lattice that some solids take, or null if they take none. */
export function boundsAround(solids: readonly Solid[], lattice: Lattice): Bounds | null {
  const [all, one] = [new Box3(), new Box3()];
  for (const solid of solids) {
    const { min, max } = boundsOf(solid);
    one.min.fromArray(min);
    one.max.fromArray(max);
    if (!one.isEmpty()) all.union(one);
  }
  if (all.isEmpty()) return null;
  return { min: lattice.fromMetres(all.min.toArray()), max: lattice.fromMetres(all.max.toArray()) };
}
