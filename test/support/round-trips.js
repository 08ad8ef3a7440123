import fc from 'fast-check';
import { expect } from 'vitest';
import { decode } from '../../src/core/text/encoding.js';
import { readVersion, writeVersion } from '../../src/core/updaters/text.js';
import { nameOf } from './manifests.js';

const number = fc.nat(3000);
const prerelease = fc.option(fc.tuple(fc.constantFrom('alpha', 'beta', 'rc'), number), { nil: [] });
const version = fc
  .tuple(number, number, number, prerelease)
  .map(([a, b, c, pre]) => `${a}.${b}.${c}${pre.length ? `-${pre.join('.')}` : ''}`);

const SAVED = {
  'as is': (text) => Buffer.from(text),
  'with CRLF and a byte-order mark': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'without the last newline': (text) => Buffer.from(text.replace(/\n$/, '')),
  'in UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'in UTF-16BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'in Latin-1': (text) => Buffer.from(text.replace(/ours|😀/gu, 'café'), 'latin1'),
  'in Windows-1251': (text) => Buffer.from(text.replace(/ours|😀/gu, '\xf7\xe0\xe9\xed\xe8\xea'), 'latin1'),
};

/** A text at 1.0.0 reads back any version that is written, and 1.0.0 restores it. */
export function expectRoundTrip(entry, text) {
  const property = fc.property(version, (next) => {
    const written = writeVersion(text, next, entry);
    expect(readVersion(written, entry)).toBe(next);
    expect(writeVersion(written, '1.0.0', entry)).toBe(text);
  });
  fc.assert(property, { numRuns: 40 });
}

/** Each @V@ changes and no other byte, however the file is saved. */
export function expectOnlyVersionChanges(entry, text) {
  for (const [how, save] of Object.entries(SAVED)) {
    const { text: decoded, encode } = decode(save(text.replaceAll('@V@', '1.0.0')));
    expect(encode(writeVersion(decoded, '1.10.1', entry)), `${nameOf(entry)} ${how}`).toEqual(
      save(text.replaceAll('@V@', '1.10.1')),
    );
  }
}
