/** The first place in a rising list that has `least` or more, or else its length. */
export function firstFrom(list: ArrayLike<number>, least: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A copy with twice the room. */
export function doubled<Values extends Float32Array | Int32Array | Uint32Array>(
  values: Values,
): Values {
  const larger = new (values.constructor as new (length: number) => Values)(2 * values.length);
  larger.set(values);
  return larger;
}
