import { check, type Checks } from './checks.ts';

/** Settings that are checked, and noticed, whether they are set one by one or several at once. */
export class LiveSettings<Settings extends object> {
  /** Plain data for their owner. */
  values: Settings;
  /** The same for the user, as accessors. */
  readonly live = {} as Settings;
  onChange = (): void => {};

  constructor(
    private readonly prefix: string,
    private readonly checks: Checks<Settings>,
    defaults: Settings,
  ) {
    this.values = { ...defaults };
    for (const key of Object.keys(checks) as (keyof Settings)[]) {
      Object.defineProperty(this.live, key, {
        enumerable: true,
        get: () => this.values[key],
        set: (value) => this.assign({ [key]: value } as Partial<Settings>),
      });
    }
    Object.preventExtensions(this.live);
  }

  assign(changes: Partial<Settings>): void {
    const checked = Object.entries(check(this.prefix, this.checks, changes));
    if (checked.every(([key, value]) => this.values[key as keyof Settings] === value)) return;
    this.values = { ...this.values, ...Object.fromEntries(checked) };
    this.onChange();
  }
}
