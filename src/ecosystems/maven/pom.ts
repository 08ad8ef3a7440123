import { posix } from 'node:path';
import type { Folder, Follower, Format, Located } from '../../core/formats/format.js';
import { atScalars } from '../../core/formats/locate.js';
import { xml } from '../../core/formats/xml.js';
import { CONFIG_FILE, definitions } from './config.js';
import { ownVersion, valueAt } from './model.js';
import { moduleFollowers } from './reactor.js';

const REVISION = 'revision';

export const pom: Format<'maven'> = {
  ...xml,
  type: 'maven',
  matches: (name) => /(?:^|[.-])pom\.xml$/.test(name),
  locate: (text, file) => (file.key ? xml.locate(text, file) : atScalars(text, [ownVersion(text).scalar])),
  describe: (text) => ({ name: valueAt(text, 'artifactId') }),
  followers: (text, { name, key }, folder) => (key ? [] : buildFollowers(text, name, folder)),
};

/** The arguments that Maven adds to every run. A property there beats the pom's. */
export const mavenConfig: Format<'maven'> = {
  type: 'maven',
  matches: (name) => name === posix.basename(CONFIG_FILE),

  locate(text, { key }) {
    const located = atScalars(text, definitions(text, key ?? REVISION));
    // A revision may also be a commit or a word such as `local`.
    return key || /^\d+(?:[.-]|$)/.test(located?.version ?? '') ? located : undefined;
  },

  scalar: (text, key) => definitions(text, key)[0],

  followers(_, { key = REVISION }, folder) {
    const root = folder.from('..');
    const ofPom: Follower = {
      filename: 'pom.xml',
      rewrite: (text, version) => atScalars(text, [ownVersion(text).scalar])?.rewrite(version) ?? [],
    };
    const followers = root.read('pom.xml', (text) =>
      ownVersion(text).properties.includes(key) ? [ofPom, ...buildFollowers(text, 'pom.xml', root)] : [],
    );
    return (followers ?? []).map((follower) => ({ ...follower, filename: `../${follower.filename}` }));
  },
};

/** The other places of the version that this pom builds: the definition that overrides it, and the modules. */
function buildFollowers(text: string, name: string, folder: Folder): Follower[] {
  const { scalar, properties } = ownVersion(text);
  const override = (config: string): Located | undefined =>
    properties.map((property) => atScalars(config, definitions(config, property))).find(Boolean);
  const overridden = properties.length ? folder.read(CONFIG_FILE, override)?.version : undefined;
  const old = overridden ?? scalar?.value?.toString();
  if (old === undefined) return [];
  const ofConfig: Follower = {
    filename: CONFIG_FILE,
    rewrite: (config, version) => override(config)?.rewrite(version) ?? [],
  };
  return [...(overridden ? [ofConfig] : []), ...moduleFollowers(name, old, folder)];
}
