import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { createGunzip } from 'node:zlib';

const BLOCK = 512;

/** The text of a file one folder down in a .tgz. Such a short name is always in the entry's own header. */
export async function readPacked(tarball: string, filename: string): Promise<string | undefined> {
  const file = createReadStream(tarball);
  const unzipped = file.pipe(createGunzip());
  file.on('error', (error) => unzipped.destroy(error));
  let [pending, toSkip] = [Buffer.alloc(0), 0];
  try {
    for await (const chunk of unzipped as AsyncIterable<Buffer>) {
      pending = Buffer.concat([pending, chunk]);
      for (;;) {
        const skipped = Math.min(toSkip, pending.length);
        [pending, toSkip] = [pending.subarray(skipped), toSkip - skipped];
        if (pending.length < BLOCK) break;
        const field = (start: number, end: number): string =>
          pending.toString('utf8', start, end).split('\0')[0] ?? '';
        const size = parseInt(field(124, 136), 8) || 0;
        const path = posix.join(field(345, 500), field(0, 100));
        if (path.slice(path.indexOf('/') + 1) !== filename || field(156, 157) === 'x')
          toSkip = BLOCK + Math.ceil(size / BLOCK) * BLOCK;
        else if (pending.length < BLOCK + size) break;
        else return pending.toString('utf8', BLOCK, BLOCK + size).replace(/^\ufeff/, '');
      }
    }
    return undefined;
  } finally {
    file.destroy();
  }
}
