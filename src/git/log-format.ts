import type { LogRequest } from './log.js';

/**
 * conventional-changelog's formats name further fields with `-name-` lines. Here the names are taken from the
 * format alone, so no commit can pose as one.
 */
export function parseLogFormat(format = '%B'): Pick<LogRequest, 'fields' | 'messageFormat'> {
  const [messageFormat, ...rest] = format.replaceAll('%x00', '').split(/(?:%n|\n)-(\w+)-(?:%n|\n)/);
  const pairs = rest.flatMap((name, index) =>
    index % 2 === 0 ? [[name, rest[index + 1] ?? ''] as const] : [],
  );
  return { messageFormat, fields: Object.fromEntries(pairs) };
}
