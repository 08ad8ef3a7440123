import { findNodeAtLocation } from 'jsonc-parser';
import type { Format, Located, Scalar } from '../../core/formats/format.js';
import { json, jsonAt } from '../../core/formats/json.js';
import { CannotHold, setScalar } from '../../core/formats/locate.js';
import { jsonTree } from '../../core/text/json.js';
import type { Splice } from '../../core/text/spans.js';

const LARGEST_NUMBER = 65535;

/** A browser extension's `version` is numbers only. What it can't hold goes into `version_name`, which people are shown. */
export const extensionManifest: Format<'json'> = {
  ...json,
  matches: (name) => /^manifest(?:[.-].+)?\.json$/.test(name),

  locate(text, file) {
    const located = json.locate(text, file);
    if (!located || (file.key ?? 'version') !== 'version') return located;
    const at = (key: string): Scalar | undefined => jsonAt(text, [key]);
    // Other kinds of manifest have this key too, as a string.
    const version = typeof at('manifest_version')?.value === 'number' ? at('version') : undefined;
    return version ? withVersionName(text, located.version, version, at('version_name')) : located;
  },
};

function withVersionName(text: string, old: string, version: Scalar, name: Scalar | undefined): Located {
  const shown = typeof name?.value === 'string' ? name.value : '';
  const isInStep = extensionVersion(shown) === old;
  return {
    version: isInStep ? shown : old,
    rewrite(next) {
      const numbers = extensionVersion(next);
      // Firefox takes larger numbers, so an extension that has one already may go on.
      if (!numbers || (isTooLarge(numbers) && !isTooLarge(old)))
        throw new CannotHold(
          next,
          `A browser extension's version is one to four numbers up to ${LARGEST_NUMBER}.`,
        );
      const own = setScalar(version, numbers);
      if (!name) return numbers === next ? [own] : [own, addName(text, version, next)];
      const isWhole = isInStep || numbers !== next || extensionVersion(shown) !== undefined;
      // A name such as "1.0.0 (Spring)" keeps its words.
      const renamed = isWhole
        ? next
        : shown.replace(/\d+(?:\.\d+)*/g, (each) => (each === old ? next : each));
      return renamed === shown ? [own] : [own, setScalar(name, renamed)];
    },
  };
}

/** The numbers that a version starts with, without leading zeros. */
function extensionVersion(version: string): string | undefined {
  return /^\d+(?:\.\d+){0,3}(?=(?:[-+][\w.+-]+)?$)/.exec(version)?.[0].replace(/\b0+(?=\d)/g, '');
}

function isTooLarge(numbers: string): boolean {
  return numbers.split('.').some((number) => Number(number) > LARGEST_NUMBER);
}

/** Puts `version_name` after `version`, with the same white space before the key and around the colon. */
function addName(text: string, version: Scalar, name: string): Splice {
  const root = jsonTree(text);
  const key = root && findNodeAtLocation(root, ['version'])?.parent?.children?.[0];
  const [start, end] = key ? [key.offset, key.offset + key.length] : [version.start, version.start];
  const gap = text.slice(text.slice(0, start).trimEnd().length, start).replace(/^\s*?(?=\r?\n.*$)/, '');
  const colon = /^\s*:\s*$/.exec(text.slice(end, version.start))?.[0] ?? ': ';
  const added = `,${gap}"version_name"${colon}${JSON.stringify(name)}`;
  return { start: version.end, end: version.end, text: added };
}
