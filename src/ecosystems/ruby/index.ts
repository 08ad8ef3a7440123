import type { FileHints, Format, Located } from '../../core/formats/format.js';
import { atScalars, spelledAs } from '../../core/formats/locate.js';
import { isBareVersion, plainText } from '../../core/formats/plain-text.js';
import type { Ecosystem } from '../ecosystem.js';
import { gemVersionFiles } from './discover.js';
import { gemfileLock } from './lock.js';
import { assignedTo, rubyCode, specified, stringOf, versionLiterals } from './source.js';
import { compareGemVersions, fromGemVersion, GEM_SPELLING, toGemVersion } from './spelling.js';

const rubyFile: Format<'ruby'> = {
  type: 'ruby',
  matches: (name) => /\.(?:gemspec|rb)$/.test(name),
  locate: (text, file) => spelledAs(asWritten(text, file), GEM_SPELLING),
  scalar: (text, key) => stringOf(assignedTo(rubyCode(text), key)[0] ?? []),
  describe: (text, file) => ({ name: gemName(text, file) }),
  followers: (text, file) => [gemfileLock(gemName(text, file), rubyFile.locate(text, file)?.version)],
};

export const ruby: Ecosystem<'ruby'> = {
  formats: [rubyFile],
  manifests: [],
  markers: ['*.gemspec'],
  discover: gemVersionFiles,
  spelling: { read: fromGemVersion, write: toGemVersion, compare: compareGemVersions },
};

function asWritten(text: string, file: FileHints): Located | undefined {
  if (isBareVersion(text)) return plainText.locate(text, file);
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
