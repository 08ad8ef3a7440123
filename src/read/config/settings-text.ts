import { ReleaseError, type ErrorCode } from '../../core/errors.js';
import { MAX_CONFIG_BYTES } from '../../core/limits.js';
import { decode, hasUndecodedBytes, isUnicode } from '../../core/text/encoding.js';
import { warning, type Warning } from '../../core/warnings.js';
import { readBytes } from '../../system/files/read.js';

interface SettingsText {
  text: string;
  /** What there is to say of the encoding, given the part of the text that is used. It throws if that has unknown bytes. */
  warnings(used: string, code: ErrorCode): Warning[];
}

/** A config, template or message file, whose words may end up in the notes. */
export function readSettingsText(
  path: string,
  name: string,
  limit = MAX_CONFIG_BYTES,
): SettingsText | undefined {
  const bytes = readBytes(path, name, limit);
  if (!bytes) return undefined;
  const warnings: SettingsText['warnings'] = (used, code) => {
    if (isUnicode(bytes)) return [];
    const message = `${name} is neither UTF-8 nor UTF-16`;
    if (hasUndecodedBytes(used))
      throw new ReleaseError(code, `${message}, so its text can't be read.`, { hint: 'Save it as UTF-8.' });
    return [warning('UNKNOWN_ENCODING', `${message}, and is read as Latin-1. Save it as UTF-8.`)];
  };
  return { text: decode(bytes).text, warnings };
}
