import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Session } from '../commands/session.js';
import { messageOf, ReleaseError, systemCode } from '../core/errors.js';
import { MIB } from '../core/limits.js';
import { utf16Order } from '../core/text/encoding.js';
import { warning } from '../core/warnings.js';

interface InputRecord {
  text: string;
  /** Such as `commits.txt, line 12`. */
  place: string;
}

/** The non-blank records of the files, or of standard input, as they come. No more than `limit` of one is held. */
export async function* readRecords(
  files: readonly string[],
  { settings: { cwd }, reporter }: Session,
  separator: string,
  limit: number,
): AsyncGenerator<InputRecord> {
  for (const file of files.length ? files : ['-']) {
    const name = file === '-' ? 'standard input' : file;
    let [pending, kept, line, lines] = ['', '', 1, 0];
    const take = (text: string): void => {
      if (kept.length <= limit) kept += text;
      lines += breaksIn(text);
    };
    const finish = (): InputRecord[] => {
      const place = `${name}, line ${line + breaksIn(kept.slice(0, kept.length - kept.trimStart().length))}`;
      const records = kept.trim() ? [{ text: kept.slice(0, limit), place }] : [];
      if (kept.length > limit) {
        const message = `${place}: only the first ${limit / MIB} MiB of this record is read.`;
        reporter.warn(warning('TRUNCATED_INPUT', message));
      }
      if (kept.includes('\ufffd')) {
        const message = `${name} isn't all UTF-8 or UTF-16, so some characters are lost. Save it as UTF-8.`;
        reporter.warn(warning('UNKNOWN_ENCODING', message));
      }
      [kept, line, lines] = ['', line + lines + breaksIn(separator), 0];
      return records;
    };
    const stream = file === '-' ? process.stdin : createReadStream(resolve(cwd, file));
    for await (const chunk of textOf(stream, name)) {
      const parts = (pending + chunk).replaceAll('\r\n', '\n').split(separator);
      const rest = parts.pop() ?? '';
      for (const part of parts) {
        take(part);
        yield* finish();
      }
      // The end of a chunk may be the start of a separator.
      take(rest.slice(0, -separator.length));
      pending = rest.slice(-separator.length);
    }
    take(pending);
    yield* finish();
  }
}

async function* textOf(stream: AsyncIterable<Buffer>, name: string): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const chunk of stream) {
      // PowerShell's `>` writes UTF-16.
      const order = utf16Order(chunk.subarray(0, 4));
      decoder ??= new TextDecoder(order ? `utf-16${order}` : 'utf-8');
      yield decoder.decode(chunk, { stream: true });
    }
    yield decoder?.decode() ?? '';
  } catch (cause) {
    const message = `Can't read ${name}: ${messageOf(cause)}`;
    throw new ReleaseError(systemCode(cause) === 'ENOENT' ? 'FILE_MISSING' : 'FILE_UNREADABLE', message, {
      hint: 'Check the path.',
      cause,
    });
  }
}

function breaksIn(text: string): number {
  return text.split('\n').length - 1;
}
