import type { FileHints, Format, Located } from '../../core/formats/format.js';
import { atScalars, holdingOnly } from '../../core/formats/locate.js';
import { tomlAt, tomlString } from '../../core/formats/syntax/toml.js';
import { toml } from '../../core/formats/toml.js';
import { isStrictSemver } from '../../core/versioning/semver.js';
import { crateFollowers } from './followers.js';
import { versionInCargoLock } from './lock.js';

export const SHARED_VERSION_KEY = 'workspace.package.version';
const OWN_VERSION_KEY = 'package.version';
const RULE = 'Cargo takes three numbers without leading zeros, such as 2026.2.0.';

export const cargoToml: Format<'cargo'> = {
  ...toml,
  type: 'cargo',
  matches: (name) => name === 'Cargo.toml' || name === 'Cargo.lock',

  locate(text, file) {
    if (file.key && ![OWN_VERSION_KEY, SHARED_VERSION_KEY].includes(file.key)) return toml.locate(text, file);
    return holdingOnly(crateVersion(text, file), isStrictSemver, RULE);
  },

  describe: (text) => ({
    name: tomlString(text, 'package', 'name'),
    private: tomlAt(text, 'package', 'publish')?.value === false,
  }),

  followers(text, { name: filename, key }, folder) {
    const shared = key === SHARED_VERSION_KEY || (!key && !tomlAt(text, 'package', 'version'));
    if (filename !== 'Cargo.toml' || (key && !shared && key !== OWN_VERSION_KEY)) return [];
    return crateFollowers(text, shared, folder);
  },
};

function crateVersion(text: string, file: FileHints): Located | undefined {
  if (file.key) return toml.locate(text, file);
  if (file.name.endsWith('.lock')) return versionInCargoLock(text);
  const own = tomlAt(text, 'package', 'version');
  return atScalars(text, [own ?? tomlAt(text, 'workspace', 'package', 'version')]);
}
