import { formatBytes } from '../../../../shared/format.ts';
import { quote, type ReadLimits } from '../../../../shared/formats/refusals.ts';
import { Problem } from '../../../../shared/problem.ts';

/** For a file that is decoded whole. Its heights alone then take 268 MB. */
export const LIMITS: ReadLimits = {
  maxSide: 65537,
  maxSamples: 8193 ** 2,
  maxUnpackedBytes: 2 ** 30,
  maxArchiveEntries: 1000,
};

export const MAX_FILE_BYTES = 2 ** 29;

const ADVICE =
  "A page decodes such a file whole. Import it into Scarp's server, or make it a cloud-optimised " +
  'GeoTIFF with `gdal_translate -of COG`, which is streamed.';

export const tooManyBytes = (name: string): Problem =>
  new Problem(
    413,
    `${quote(name)} is larger than the limit of ${formatBytes(MAX_FILE_BYTES)}. ${ADVICE}`,
  );

/** The readers end such a refusal by suggesting a higher limit, which only a server can have. */
export const withPageAdvice = ({ status, detail, needs }: Problem): Problem =>
  new Problem(status, detail.replace(/(?<=\. )[^.]*raise the limit\.$/, ADVICE), needs);
