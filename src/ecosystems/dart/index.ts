import type { Format, Located } from '../../core/formats/format.js';
import { holdingOnly } from '../../core/formats/locate.js';
import { yamlAt } from '../../core/formats/syntax/yaml.js';
import { yaml } from '../../core/formats/yaml.js';
import type { Ecosystem } from '../ecosystem.js';

export const PUBSPEC = 'pubspec.yaml';
/** Unlike SemVer, pub lets leading zeros pass. */
const PUB_VERSION = /^\d+\.\d+\.\d+(?:-[\da-z-]+(?:\.[\da-z-]+)*)?(?:\+[\da-z-]+(?:\.[\da-z-]+)*)?$/i;
const RULE = 'Dart takes three numbers, such as 1.4.0 or 2.0.0-rc.1.';

const pubspec: Format<'yaml'> = {
  ...yaml,
  matches: (name) => /^pubspec\b.*\.ya?ml$/i.test(name),
  locate(text, file) {
    const located = yaml.locate(text, file);
    const own = located && withDartBuild(located);
    return (file.key ?? 'version') === 'version'
      ? holdingOnly(own, (version) => PUB_VERSION.test(version), RULE)
      : own;
  },
  describe: (text, file) => ({
    ...yaml.describe?.(text, file),
    private: yamlAt(text, 'publish_to')?.value === 'none',
  }),
};

export const dart: Ecosystem<'yaml'> = { formats: [pubspec], manifests: [PUBSPEC] };

/** Flutter's `1.2.0+41` has a build number that app stores want higher each time. It is no part of the version. */
function withDartBuild(located: Located): Located {
  const withoutBuild = (version: string): string => version.replace(/\+\d+$/, '');
  const version = withoutBuild(located.version);
  const build = located.version.slice(version.length + 1);
  return {
    version,
    withCounter: located.version,
    readsBackAs: withoutBuild,
    rewrite: (next) =>
      located.rewrite(
        build && !next.includes('+') ? `${next}+${BigInt(build) + BigInt(next !== version)}` : next,
      ),
  };
}
