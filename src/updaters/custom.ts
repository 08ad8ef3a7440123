import { messageOf, ReleaseError } from '../errors.js';
import { notReadBack, type CustomUpdater, type Updater } from './updater.js';

export function isCustomUpdater(value: unknown): value is CustomUpdater {
  const { readVersion, writeVersion } = (value ?? {}) as Partial<CustomUpdater>;
  return typeof readVersion === 'function' && typeof writeVersion === 'function';
}

export function customUpdater(custom: CustomUpdater, label: string): Updater {
  async function call<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (cause) {
      throw new ReleaseError(
        'FILE_UNREADABLE',
        `${label}: the updater's ${name} failed: ${messageOf(cause)}`,
        {
          hint: 'Correct the file or the updater. --verbose shows the stack trace.',
          cause,
        },
      );
    }
  }
  const read = async (text: string): Promise<string | undefined> =>
    (await call('readVersion', () => custom.readVersion(text)))?.toString();
  return {
    read,
    async write(text, version) {
      const written = await call('writeVersion', async () => {
        const result: unknown = await custom.writeVersion(text, version);
        if (typeof result !== 'string')
          throw new Error(`it returned ${typeof result}, not the file's new text`);
        return result;
      });
      // An updater may keep a build number or a part of the version. Only the old version itself is a failure.
      const found = await read(written);
      const stale = found !== undefined && /^\d+\.\d+\.\d+/.test(found) && !version.startsWith(found);
      if (stale && found === (await read(text))) throw notReadBack(label, version, found);
      return written;
    },
    describe: async (text) => ({ private: await call('isPrivate', () => custom.isPrivate?.(text)) }),
    followers: () => [],
  };
}
