import type { Format, Located } from '../../core/formats/format.js';
import { holdingOnly } from '../../core/formats/holding.js';
import { atScalars } from '../../core/formats/locate.js';
import { tomlAt, tomlString } from '../../core/formats/syntax/toml.js';
import { toml } from '../../core/formats/toml.js';
import { isStrictSemver } from '../../core/versioning/semver.js';
import { crateFollowers } from './followers.js';
import { versionInCargoLock } from './lock.js';

export const SHARED_VERSION_KEY = 'workspace.package.version';
const OWN_VERSION_KEY = 'package.version';

export const cargoToml: Format<'cargo'> = {
  ...toml,
  type: 'cargo',
  matches: (name) => name === 'Cargo.toml' || name === 'Cargo.lock',

  locate(text, file) {
    if (file.key) {
      const located = toml.locate(text, file);
      return [OWN_VERSION_KEY, SHARED_VERSION_KEY].includes(file.key) ? forCargo(located) : located;
    }
    if (file.name.endsWith('.lock')) return forCargo(versionInCargoLock(text));
    return forCargo(
      atScalars(text, [
        tomlAt(text, 'package', 'version') ?? tomlAt(text, 'workspace', 'package', 'version'),
      ]),
    );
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

function forCargo(located: Located | undefined): Located | undefined {
  return holdingOnly(
    located,
    isStrictSemver,
    'Cargo takes three numbers without leading zeros, such as 2026.2.0.',
  );
}
