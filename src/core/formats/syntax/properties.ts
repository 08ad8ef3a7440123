import type { Scalar } from '../format.js';
import { bareScalar, single } from '../locate.js';

/** A value in a Java properties file. */
export function propertyAt(text: string, key: string): Scalar | undefined {
  // A comment, or a key and a value that may go on after a backslash.
  const entries = text.matchAll(
    /^[ \t]*(?:[#!].*|((?:[^\s:=\\]|\\.)+)[ \t]*[:=]?[ \t]*((?:.*\\\r?\n)*.*))/dgm,
  );
  return single(
    Array.from(entries).flatMap((entry) => (entry[1] === key ? [valueOf(text, entry, 2)] : [])),
    `"${key}"`,
  );
}

/** A value in an INI file as Python's configparser reads it, where a line that is indented deeper than its key goes on with the value. */
export function iniAt(text: string, section: string, key: string): Scalar | undefined {
  let [current, depth] = ['', Infinity];
  const found: Scalar[] = [];
  for (const entry of text.matchAll(
    /^([ \t]*)(?:\[(.*)\]|([^\s#;:=][^:=\r\n]*)[:=](?=[ \t]*(?:\r?\n\1[ \t]+)?(.*)))/dgm,
  )) {
    const [, indent = '', heading, name] = entry;
    if (indent.length > depth) continue;
    [current, depth] = heading === undefined ? [current, indent.length] : [heading, Infinity];
    if (current === section && name?.trim().toLowerCase() === key) found.push(valueOf(text, entry, 4));
  }
  return single(found, `"${key}"`);
}

function valueOf(text: string, entry: RegExpMatchArray, group: number): Scalar {
  const [start = 0] = entry.indices?.[group] ?? [];
  const value = entry[group]?.trimEnd() ?? '';
  // Neither format has quotes or comments after a value, but people write them, and they are no part of a version.
  const [, quote = '', inner = value] = /^(["']?)([^\s"']+)\1(?:[ \t]+[#;].*)?$/.exec(value) ?? [];
  return bareScalar(text, start + quote.length, start + quote.length + inner.length);
}
