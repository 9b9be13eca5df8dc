import { count } from '../../format.ts';
import { cutOff } from '../refusals.ts';

/** Where bytes are kept: on disk, in memory, or on a web server. */
export interface Medium {
  /** Reads until `into` is full or the file ends, and returns how many bytes came. */
  read(into: Uint8Array, position: number): number;
}

/** Random access to a file or a part of one. Reading past its end refuses the file as cut off. */
export class Bytes {
  constructor(
    readonly name: string,
    readonly size: number,
    readonly medium: Medium,
    readonly start = 0,
  ) {}

  /** Refuses the file unless it holds this range. */
  require(offset: number, length: number): void {
    if (offset >= 0 && length >= 0 && offset + length <= this.size) return;
    throw cutOff(this.name, `it has ${count(this.size)} bytes and needs ${count(offset + length)}`);
  }

  read(offset: number, length: number): Uint8Array<ArrayBuffer> {
    this.require(offset, length);
    return this.readInto(new Uint8Array(length), offset);
  }

  readInto<T extends Uint8Array>(into: T, offset: number): T {
    this.require(offset, into.length);
    if (this.medium.read(into, this.start + offset) < into.length) throw cutOff(this.name);
    return into;
  }

  *chunks(offset = 0, length = this.size - offset, chunkBytes = 1 << 18): Generator<Uint8Array> {
    this.require(offset, length);
    for (let done = 0; done < length; done += chunkBytes) {
      yield this.read(offset + done, Math.min(chunkBytes, length - done));
    }
  }

  slice(name: string, offset: number, length: number): Bytes {
    this.require(offset, length);
    return new Bytes(name, length, this.medium, this.start + offset);
  }
}
