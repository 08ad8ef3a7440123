import { isUtf8 } from 'node:buffer';
import { attempt } from './values.js';

/** A file's text without its byte-order mark, and the way back to the same bytes. */
export interface Decoded {
  text: string;
  /** True when the file is in a code page that it doesn't name. */
  legacy: boolean;
  encode: (text: string) => Buffer;
}

/** Bytes of an unknown code page travel as private-use characters, so that they come back unchanged. */
const PARKED = 0xf700;
const PARKED_OR_OTHER = /([\uf75c\uf780-\uf7ff]+)|([^\uf75c\uf780-\uf7ff]+)/g;
const NOT_ASCII = /[\x80-\u{10ffff}]/gu;
const HIGH_BYTE = /[\x80-\xff]/g;
const SHIFT_JIS_BYTES = /[\x81-\x9f\xe0-\xfc][\x80-\xff\\]?|[\x80-\xff]/g;
const UTF_16 = /^utf-?16/i;
const MULTI_BYTE = /^(?:shift_jis|euc|gb|big5)/;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** `declared` is the encoding that git takes the file to be in. Without one, the bytes have to tell. */
export function decode(bytes: Buffer, declared?: string): Decoded {
  const order = utf16Order(bytes);
  if (order) return decodeUtf16(bytes, order);
  if (declared) return UTF_16.test(declared) ? declaredUtf16(bytes, declared) : inCodePage(bytes, declared);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const mark = bytes.subarray(0, marked ? 3 : 0);
  const body = bytes.subarray(mark.length);
  const { text, legacy, encode } = isUtf8(body)
    ? { text: body.toString(), legacy: false, encode: (next: string) => Buffer.from(next) }
    : decodeLegacy(body.toString('latin1'), marked);
  return { text, legacy, encode: marked ? (next) => Buffer.concat([mark, encode(next)]) : encode };
}

/** Whether `decode` can take this for a file's declared encoding. */
export function isWritable(declared: string): boolean {
  return UTF_16.test(declared) || !/^(?:utf|ucs|iso-?2022|ebcdic|hz)/i.test(declared);
}

export function isUnicode(bytes: Buffer): boolean {
  return utf16Order(bytes) !== undefined || isUtf8(bytes);
}

/** Whether a text has bytes that `decode`, or Node, couldn't turn into characters. */
export function hasUndecodedBytes(text: string): boolean {
  return /[\x80-\x9f\uf75c\uf780-\uf7ff\ufffd]/.test(text);
}

/** Text from `decode`, fit to print: parked bytes are shown as UTF-8 where they form it. */
export function printable(text: string): string {
  return text.replace(/[\uf75c\uf780-\uf7ff]+/g, (run) => unpark(run).toString());
}

export function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes.length < 2 || bytes.length % 2) return undefined;
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe) return 'le';
  if (a === 0xfe && b === 0xff) return 'be';
  // Without a mark, text that starts in ASCII gives itself away by its zero bytes.
  if (a && b === 0 && c && d === 0) return 'le';
  if (a === 0 && b && c === 0 && d) return 'be';
  return undefined;
}

function decodeUtf16(bytes: Buffer, order: 'le' | 'be'): Decoded {
  const ordered = (buffer: Buffer): Buffer => (order === 'le' ? buffer : Buffer.from(buffer).swap16());
  const whole = ordered(bytes).toString('utf16le');
  const mark = whole.startsWith('\ufeff') ? '\ufeff' : '';
  return {
    text: whole.slice(mark.length),
    legacy: false,
    encode: (text) => ordered(Buffer.from(mark + text, 'utf16le')),
  };
}

/** Git wants a byte-order mark unless the name has the order, or says `-BOM`. */
function declaredUtf16(bytes: Buffer, name: string): Decoded {
  const { text, encode } = decodeUtf16(bytes, /BE/i.test(name) ? 'be' : 'le');
  const mark = bytes.length === 0 && !/[BL]E$/i.test(name) ? '\ufeff' : '';
  return { text, legacy: false, encode: (next) => encode(mark + next) };
}

/** A character that the code page lacks, or has only in several bytes, is written as a reference. */
function inCodePage(bytes: Buffer, name: string): Decoded {
  const decoder = attempt(() => new TextDecoder(name.replace(/^latin-/i, 'latin')));
  const characters = new Map<string, string>();
  // The web's decoders read the ISO pages as Windows', which have more characters.
  const first = /^(?:iso|latin)/i.test(name) ? 0xa0 : 0x80;
  for (let code = first; code < 0x100 && decoder && !MULTI_BYTE.test(decoder.encoding); code++)
    characters.set(decoder.decode(Buffer.of(code)), String.fromCharCode(code));
  characters.delete('\ufffd');
  const ofByte = new Map(Array.from(characters, ([character, byte]) => [byte, character]));
  const pattern = /932|jis$/i.test(name) ? SHIFT_JIS_BYTES : HIGH_BYTE;
  const encodeNew = (text: string): Buffer =>
    Buffer.from(
      text.replace(NOT_ASCII, (each) => characters.get(each) ?? entity(each)),
      'latin1',
    );
  return {
    text: bytes.toString('latin1').replace(pattern, (each) => ofByte.get(each) ?? park(each)),
    legacy: false,
    encode: (text) => withParked(text, encodeNew),
  };
}

function decodeLegacy(latin1: string, marked: boolean): Decoded {
  const highBytes = (text: string): number => text.replace(/[^\x80-\xff]+/g, '').length;
  const damagedUtf8 = marked || highBytes(latin1.replace(UTF8_SEQUENCE, '')) * 2 <= highBytes(latin1);
  // Western text has its accented letters one or two at a time. Other scripts have runs of them.
  const japanese = !damagedUtf8 && hasShiftJisBackslash(latin1);
  if (!damagedUtf8 && !japanese && !/[\x80-\xff]{3}/.test(latin1)) {
    return {
      text: latin1,
      legacy: true,
      encode: (text) => Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, entity), 'latin1'),
    };
  }
  const encodeNew = (text: string): Buffer =>
    Buffer.from(damagedUtf8 ? text : text.replace(NOT_ASCII, entity));
  return {
    text: latin1.replace(japanese ? SHIFT_JIS_BYTES : HIGH_BYTE, park),
    legacy: !damagedUtf8,
    encode: (text) => withParked(text, encodeNew),
  };
}

function withParked(text: string, encodeNew: (text: string) => Buffer): Buffer {
  return Buffer.concat(
    Array.from(text.matchAll(PARKED_OR_OTHER), ([run, parked]) => (parked ? unpark(run) : encodeNew(run))),
  );
}

/** The second byte of a Shift-JIS character may be that of a backslash, which a parser would take for an escape. */
function hasShiftJisBackslash(latin1: string): boolean {
  return (
    /[\x81-\x9f\xe0-\xfc]\\/.test(latin1) &&
    /[\x81-\x90]|[\x81-\x9f].[\x81-\x9f]/.test(latin1) &&
    !new TextDecoder('shift_jis').decode(Buffer.from(latin1, 'latin1')).includes('\ufffd')
  );
}

function park(bytes: string): string {
  return String.fromCharCode(...Array.from(bytes, (byte) => PARKED + byte.charCodeAt(0)));
}

/** Latin-1 keeps the low byte of each character, which is the byte that was parked. */
function unpark(run: string): Buffer {
  return Buffer.from(run, 'latin1');
}

/** A character reference reads right in Markdown and XML, whatever the code page. */
function entity(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

/** Git may store a file with other line ends than the working tree has. */
export function sameButForLineEnds(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a?.toString('latin1').replaceAll('\r\n', '\n') === b?.toString('latin1').replaceAll('\r\n', '\n');
}
