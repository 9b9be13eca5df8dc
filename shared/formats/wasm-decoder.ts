/** Waits for a decoder in WebAssembly. Where a policy forbids it, a browser says only "Failed to fetch". */
export const started = <T>(format: string, starting: Promise<T>): Promise<T> =>
  starting.catch((cause: unknown) => {
    throw new Error(
      `The ${format} decoder could not start. In a page, a Content Security Policy must allow 'wasm-unsafe-eval' in script-src, and data: in connect-src.`,
      { cause },
    );
  });
