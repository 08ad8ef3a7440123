import type { FileHints, Format, Located } from '../../core/formats/format.js';
import { holdingOnly } from '../../core/formats/locate.js';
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

  followers(text, { name, key }, folder) {
    const meant = name === 'Cargo.toml' && (key || versionKey(text));
    const isShared = meant === SHARED_VERSION_KEY;
    return isShared || meant === OWN_VERSION_KEY ? crateFollowers(text, isShared, folder) : [];
  },
};

function crateVersion(text: string, file: FileHints): Located | undefined {
  if (!file.key && file.name.endsWith('.lock')) return versionInCargoLock(text);
  return toml.locate(text, { ...file, key: file.key || versionKey(text) });
}

/** A manifest without a version of its own may have the one that its workspace's crates inherit. */
function versionKey(text: string): string {
  return tomlAt(text, 'package', 'version') ? OWN_VERSION_KEY : SHARED_VERSION_KEY;
}
