export class NotFound extends Error {}

export async function get(url: URL, options: RequestInit): Promise<Response> {
  const response = await fetch(url, options).catch((cause: unknown) => {
    options.signal?.throwIfAborted();
    const hint = 'Is the server running, and does it allow this origin?';
    throw new Error(`${url} could not be reached. ${hint}`, { cause });
  });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => null)) as { detail?: string } | null;
  const Failure = response.status === 404 ? NotFound : Error;
  throw new Failure(
    `${url} answered ${response.status}. ${problem?.detail ?? response.statusText}`,
  );
}

export function noTerrain(url: URL): Error {
  return new Error(
    `${url} is no Scarp terrain. Expected an address such as /api/v1/terrains/ID, or a published .pmtiles file. For a heightmap, use heightmapFile from 'scarp/sources'.`,
  );
}
