/** Results go to standard output, and all else to standard error. */
import { messageOf } from '../../shared/errors.ts';
import { knownProblem } from '../failure.ts';
import type { OnProgress } from '../pool/progress.ts';

const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

const BAR_COLUMNS = 24;

/** A name from a file could otherwise move the cursor or retitle the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

export function warn(sentence: string): void {
  console.error(`warning: ${printable(sentence)}`);
}

/** Says what went wrong in one line, and makes the command fail when it ends. */
export function reportFailure(error: unknown): void {
  const problem = knownProblem(error);
  const flag = problem?.needs ? ` (On the command line: --${problem.needs}.)` : '';
  console.error(`error: ${printable(problem?.detail ?? messageOf(error))}${flag}`);
  if (!problem && process.env.SCARP_DEBUG) console.error(error);
  process.exitCode ||= EXIT_FAILURE;
}

/** Shows a bar while the work runs, if there is a terminal to show it on. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: OnProgress) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY) return work(() => undefined);
  let shown = -1;
  const draw = (fraction: number): void => {
    const percent = Math.floor(100 * fraction);
    if (percent <= shown) return;
    shown = percent;
    const bar = '█'.repeat(Math.round(fraction * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '░');
    const line = `${bar} ${String(percent).padStart(3)}% ${printable(label)}`;
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}`);
  };
  draw(0);
  try {
    return await work(draw);
  } finally {
    stderr.write('\r\x1b[K');
  }
}
