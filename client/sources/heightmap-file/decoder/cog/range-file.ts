import { count } from '../../../../../shared/format.ts';
import { concat } from '../../../../../shared/formats/files/binary.ts';
import { Bytes, type Medium } from '../../../../../shared/formats/files/bytes.ts';
import { cutOff, quote } from '../../../../../shared/formats/refusals.ts';
import { Problem } from '../../../../../shared/problem.ts';
import { chunksOf, request, type Answer, type Range } from '../request.ts';
import type { Input } from '../../protocol.ts';

/** The answer to the first request, and the bytes that it brought. */
export type First = Omit<Answer, 'body'> & { head: Uint8Array };

interface Piece {
  start: number;
  data: Uint8Array;
}

/** The readers cannot wait for bytes, so they are stopped by this and run again. */
export class NotFetched extends Error {
  constructor(readonly range: Range) {
    super();
  }
}

export const rangeIgnored = ({ name, from }: Input): string =>
  `${new URL(String(from)).host} ignores the Range header, so ${quote(name)} cannot be streamed. ` +
  'Put it on a host that answers ranges, such as S3 or nginx, and turn off compression for it.';

/** A file of which only some ranges are in memory. */
export class RangeFile implements Medium {
  readonly bytes: Bytes;
  private readonly pieces = new Set<Piece>();

  constructor(
    private readonly input: Input,
    private readonly first: First,
  ) {
    // Another origin's Content-Range can be read only if the host exposes it.
    this.bytes = new Bytes(input.name, first.size ?? Infinity, this);
    this.pieces.add({ start: 0, data: first.head });
  }

  read(into: Uint8Array, position: number): number {
    const end = position + into.length;
    for (const { start, data } of this.pieces) {
      if (start > position || start + data.length < end) continue;
      into.set(data.subarray(position - start, end - start));
      return into.length;
    }
    throw new NotFetched([position, end]);
  }

  /** Runs `parse` until all that it reads has been fetched, and keeps those bytes. */
  async parse<T>(parse: () => T, signal: AbortSignal): Promise<T> {
    const MAX_AHEAD = 1 << 20;
    for (let ahead = 1 << 15; ; ahead = Math.min(2 * ahead, MAX_AHEAD)) {
      try {
        return parse();
      } catch (error) {
        if (!(error instanceof NotFetched)) throw error;
        this.pieces.add(await this.fetch(error.range, signal, ahead));
      }
    }
  }

  /** Fetches `ranges`, and holds them until the function that it returns is called. */
  async hold(ranges: Range[], signal: AbortSignal): Promise<() => void> {
    const isHeld = ([from, to]: Range): boolean => to === from || to <= this.first.head.length;
    const missing = ranges.filter((range) => !isHeld(range));
    const pieces = await Promise.all(missing.map((range) => this.fetch(range, signal)));
    for (const piece of pieces) this.pieces.add(piece);
    return () => pieces.forEach((piece) => this.pieces.delete(piece));
  }

  private async fetch([start, end]: Range, signal: AbortSignal, ahead = 0): Promise<Piece> {
    const { input, first } = this;
    const answer = await request(input, signal, [start, end + ahead]);
    const hasChanged = answer.version && first.version && answer.version !== first.version;
    if (hasChanged || !answer.partial) {
      await answer.body.cancel();
      if (!hasChanged) throw new Problem(502, rangeIgnored(input));
      throw new Problem(409, `${quote(input.name)} has changed on its host. Load it again.`);
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of chunksOf(input.name, answer, signal)) chunks.push(chunk);
    const data = concat(chunks);
    if (data.length < end - start)
      throw cutOff(input.name, `it needs ${count(end)} bytes and has fewer`);
    return { start, data };
  }
}
