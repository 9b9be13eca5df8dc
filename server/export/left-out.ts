import type { TerrainInfo } from '../../shared/schema/terrain.ts';

/** Warnings of what a saved terrain has, and another form cannot hold. */
export function leftOutOf(
  form: string,
  { holeCount, attachmentBytes }: TerrainInfo,
  keepsHoles = false,
): string[] {
  const parts = [
    ...(holeCount && !keepsHoles ? ['holes, which are drawn as ground'] : []),
    ...(attachmentBytes ? ['attachments, such as paint and volumes'] : []),
  ];
  return parts.map(
    (part) => `Left out of ${form}: the terrain's ${part}. A .pmtiles archive keeps them.`,
  );
}
