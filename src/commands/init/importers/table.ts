import { isRecord, toArray } from '../../../core/text/values.js';

type Leave = (phrase: string) => undefined;

/** An object from another tool's config. A value of the wrong type is named as left, and then counts as absent. */
export class Table {
  readonly values: Readonly<Record<string, unknown>>;
  readonly leave: Leave;

  constructor(values: Record<string, unknown>, leave: Leave) {
    this.values = values;
    this.leave = leave;
  }

  get keys(): string[] {
    return Object.keys(this.values);
  }

  raw(key: string): unknown {
    return Object.hasOwn(this.values, key) ? (this.values[key] ?? undefined) : undefined;
  }

  /** Whether the key asks for anything: it is there, and neither false nor empty. */
  isSet(key: string): boolean {
    const value = this.raw(key);
    return value && typeof value === 'object' ? Object.keys(value).length > 0 : Boolean(value);
  }

  text(key: string): string | undefined {
    const value = this.raw(key);
    return value === undefined || typeof value === 'string' ? value : this.wrong(key);
  }

  flag(key: string): boolean | undefined {
    const value = this.raw(key);
    return value === undefined || typeof value === 'boolean' ? value : this.wrong(key);
  }

  /** One value counts as a list of one, and false as an empty one. */
  list(key: string): unknown[] {
    return toArray<unknown>(this.raw(key) || undefined);
  }

  texts(key: string, items = this.list(key)): string[] {
    return items.flatMap((item) => (typeof item === 'string' ? item || [] : (this.wrong(key) ?? [])));
  }

  /** Empty where there is none. A flag in its place only switches that part of the tool on or off. */
  table(key: string, value = this.raw(key)): Table {
    if (!isRecord(value) && value !== undefined && typeof value !== 'boolean') this.wrong(key);
    return new Table(isRecord(value) ? value : {}, this.leave);
  }

  /** The objects of a list. With `shorthand`, a text stands for an object that has it at that key. */
  tables(key: string, shorthand?: string): Table[] {
    return this.list(key).flatMap((item) => {
      const value = shorthand && typeof item === 'string' ? { [shorthand]: item } : item;
      return isRecord(value) ? new Table(value, this.leave) : (this.wrong(key) ?? []);
    });
  }

  over(defaults: Table): Table {
    const own = Object.entries(this.values).filter(([, value]) => value !== null);
    return new Table({ ...defaults.values, ...Object.fromEntries(own) }, this.leave);
  }

  /** Names those of the keys that are set, and never their values, which may be commands. */
  leaveKeys(noun: string, keys: readonly string[]): void {
    const set = keys.filter((key) => this.isSet(key));
    if (set.length > 0) this.leave(`the ${noun}${set.length > 1 ? 's' : ''} ${set.join(', ')}`);
  }

  wrong(key: string): undefined {
    return this.leave(`a value of ${key} that has the wrong type`);
  }
}
