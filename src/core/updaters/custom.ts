import { messageOf, ReleaseError } from '../errors.js';
import { notReadBack, type CustomUpdater, type Updater } from './updater.js';

export function isCustomUpdater(value: unknown): value is CustomUpdater {
  const { readVersion, writeVersion } = (value ?? {}) as Partial<CustomUpdater>;
  return typeof readVersion === 'function' && typeof writeVersion === 'function';
}

/** With `givesVersion`, the file must read back what was written. Any other may keep a range or a build number. */
export function customUpdater(custom: CustomUpdater, label: string, givesVersion = true): Updater {
  async function call<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (cause) {
      const message = `${label}: the updater's ${name} failed: ${messageOf(cause)}`;
      throw new ReleaseError('FILE_UNREADABLE', message, {
        hint: 'Correct the file or the updater. --verbose shows the stack trace.',
        cause,
      });
    }
  }
  const read = async (text: string): Promise<string | undefined> =>
    (await call('readVersion', () => custom.readVersion(text)))?.toString();
  return {
    read,
    async write(text, version) {
      const written = await call('writeVersion', async () => {
        const result: unknown = await custom.writeVersion(text, version);
        if (typeof result === 'string' || typeof result === 'number') return String(result);
        throw new Error(`it returned ${typeof result}, not the file's new text`);
      });
      const found = givesVersion ? await read(written) : undefined;
      if (found !== undefined && contradicts(found, version)) throw notReadBack(label, version, found);
      return written;
    },
    describe: async (text) => ({ private: await call('isPrivate', () => custom.isPrivate?.(text)) }),
    followers: () => [],
  };
}

/** An updater may keep a build number or a part of the version, but not another version. */
export function contradicts(found: string, version: string): boolean {
  const [read, wanted] = [found, version].map((each) => /^v?(\d+\.\d+\.\d+)(?:-([^+\s]+))?/.exec(each));
  if (!read || !wanted) return false;
  return read[1] !== wanted[1] || (read[2] !== undefined && /\.\d+$/.test(read[2]) && read[2] !== wanted[2]);
}
