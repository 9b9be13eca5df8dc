const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB'];

/** To one decimal. A kB is 1024 bytes, as in the flags that set limits. */
export function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power]}`;
}

export const count = (n: number): string => n.toLocaleString('en-US');
