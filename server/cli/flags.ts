import { InvalidArgumentError, Option, type Command } from 'commander';
import { importOptionsSchema, type ImportOptions } from '../../shared/schema/import-options.ts';
import { formatBytes } from '../../shared/format.ts';
import { DEFAULT_LIMITS, type Limits } from '../limits.ts';

/** What commander hands an action: each flag's value under its name in camel case. */
export type Flags = Partial<Limits> & ImportOptions & { data: string; json?: boolean };

const LIMIT_HELP: Record<keyof Limits, string> = {
  maxUploadBytes: 'bytes in one upload',
  maxSide: 'samples along a side of a heightmap',
  maxSamples: 'samples in a heightmap',
  maxUnpackedBytes: 'bytes that an archive may unpack to',
  maxArchiveEntries: 'entries in an archive, and files in an upload',
  maxQueuedImports: 'imports being uploaded, waiting or running',
  maxTextureSide: 'pixels along a side of a texture',
  maxStallSeconds: 'seconds that a client may send or read nothing',
};

const kebab = (name: string): string => name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`);

export const dataFlag = (): Option =>
  new Option('--data <dir>', 'where terrains are kept').env('SCARP_DATA').default('./data');

export const jsonFlag = (): Option => new Option('--json', 'print the result as JSON');

/** A flag for each import option, so that a new option needs nothing here. */
export function addImportFlags(command: Command): void {
  for (const [name, schema] of Object.entries(importOptionsSchema.shape)) {
    const isSwitch = schema.safeParse('true').data === true;
    const flag = new Option(`--${kebab(name)}${isSwitch ? '' : ' <value>'}`, schema.description);
    if (!isSwitch) {
      flag.argParser((text) => {
        const result = schema.safeParse(text);
        if (result.success) return result.data;
        throw new InvalidArgumentError(`It ${result.error.issues[0].message}.`);
      });
    }
    command.addOption(flag.helpGroup('Import options:'));
  }
}

export function addLimitFlags(command: Command, except: (keyof Limits)[] = []): void {
  for (const name of Object.keys(LIMIT_HELP) as (keyof Limits)[]) {
    if (except.includes(name)) continue;
    const fallback = DEFAULT_LIMITS[name];
    const flag = new Option(`--${kebab(name)} <n>`, LIMIT_HELP[name])
      .env(`SCARP_${kebab(name).replaceAll('-', '_').toUpperCase()}`)
      .default(fallback, name.endsWith('Bytes') ? formatBytes(fallback) : undefined)
      .argParser(parseAmount);
    command.addOption(flag.helpGroup('Limits:'));
  }
}

const pick = (flags: Flags, keys: object): object =>
  Object.fromEntries(Object.entries(flags).filter(([name]) => name in keys));

export const importOptionsOf = (flags: Flags): ImportOptions =>
  pick(flags, importOptionsSchema.shape);
export const limitsOf = (flags: Flags): Partial<Limits> => pick(flags, DEFAULT_LIMITS);

function parseAmount(text: string): number {
  const [, digits, prefix = ''] = /^([\d.]+) *([kmgt])?(?:i?b)?$/.exec(text.toLowerCase()) ?? [];
  const amount = Math.floor(Number(digits) * 1024 ** (prefix ? 1 + 'kmgt'.indexOf(prefix) : 0));
  if (amount >= 1 && Number.isSafeInteger(amount)) return amount;
  throw new InvalidArgumentError('It must be a number from 1 up, as in 5000, 200MB or 8GB.');
}
