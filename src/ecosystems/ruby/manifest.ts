import type { FileHints, Format, Located } from '../../core/formats/format.js';
import { atScalars, CannotHold } from '../../core/formats/locate.js';
import { plainText } from '../../core/formats/plain-text.js';
import { gemfileLock } from './lock.js';
import { assignedTo, rubyCode, specified, stringOf, versionLiterals } from './source.js';
import { fromGemVersion, toGemVersion } from './spelling.js';

export const rubyFile: Format<'ruby'> = {
  type: 'ruby',
  matches: (name) => /\.(?:gemspec|rb)$/.test(name),

  locate(text, file) {
    const located = asWritten(text, file);
    return (
      located && {
        version: fromGemVersion(located.version),
        rewrite: (version) => located.rewrite(spelled(version)),
        readsBackAs: fromGemVersion,
      }
    );
  },

  scalar: (text, key) => stringOf(assignedTo(rubyCode(text), key)[0] ?? []),
  describe: (text, file) => ({ name: gemName(text, file) }),
  followers: (text, file) => [
    gemfileLock({ name: gemName(text, file), current: rubyFile.locate(text, file)?.version, spell: spelled }),
  ],
};

function asWritten(text: string, file: FileHints): Located | undefined {
  if (/^v?\d\S*$/.test(text.trim())) return plainText.locate(text, file);
  const code = rubyCode(text);
  const { name, key = 'VERSION' } = file;
  return atScalars(
    text,
    name.endsWith('.gemspec') && !file.key
      ? versionLiterals(specified(code, 'version'), "the gem's version")
      : versionLiterals(assignedTo(code, key), key),
  );
}

function gemName(text: string, { name }: FileHints): string | undefined {
  return name.endsWith('.gemspec')
    ? stringOf(specified(rubyCode(text), 'name')[0] ?? [])?.value?.toString()
    : undefined;
}

function spelled(version: string): string {
  const converted = toGemVersion(version);
  if (converted) return converted;
  throw new CannotHold(
    version,
    'RubyGems takes no build metadata, and only letters and digits in a prerelease id. Pass one such as rc to --prerelease.',
  );
}
