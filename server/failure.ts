import { messageOf } from '../shared/errors.ts';
import { errorCode } from './files.ts';
import { Problem } from '../shared/problem.ts';

const DISK_FULL = 'The disk is full, so nothing was stored. Free some space and try again.';
const FILE_TOO_LARGE =
  'A file grew larger than this disk or this process may hold, so nothing was stored. ' +
  'Raise the limit, or keep the data on another disk.';
const NOT_WRITABLE =
  'Scarp may not write to its data folder. Correct its permissions, or choose another with --data.';

/** The problem that an error stands for, or undefined if it is a fault of Scarp's own. */
export function knownProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error;
  // libvips reports in words alone.
  const cause = errorCode(error) ?? messageOf(error);
  if (/ENOSPC|EDQUOT|no space left on device|quota exceeded/i.test(cause)) {
    return new Problem(507, DISK_FULL);
  }
  if (/EFBIG|error: file too large/i.test(cause)) return new Problem(507, FILE_TOO_LARGE);
  return cause === 'EACCES' || cause === 'EROFS' ? new Problem(500, NOT_WRITABLE) : undefined;
}
