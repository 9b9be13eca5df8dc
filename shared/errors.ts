export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** Undefined if the action throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
