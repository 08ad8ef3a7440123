import type { Format, Located } from '../format.js';
import { atScalars, keyPath } from '../locate.js';
import { yamlAt } from '../syntax/yaml.js';
import { json } from './json.js';

export const yaml: Format = {
  matches: (name) => /\.ya?ml$/i.test(name),

  locate(text, { name, key }) {
    const isApi =
      key === undefined && (yamlAt(text, 'openapi') ?? yamlAt(text, 'swagger') ?? yamlAt(text, 'asyncapi'));
    const own = atScalars(text, [yamlAt(text, ...keyPath(key ?? 'version'))]);
    const located = own ?? (isApi ? atScalars(text, [yamlAt(text, 'info', 'version')]) : undefined);
    return located && /^pubspec\b/i.test(name) ? withDartBuild(located) : located;
  },

  scalar: (text, key) => yamlAt(text, ...keyPath(key)),

  describe: (text) => ({
    name: yamlAt(text, 'name')?.value?.toString(),
    private: yamlAt(text, 'publish_to')?.value === 'none',
  }),
};

export const openapi: Format = {
  matches: (name) => /(?:openapi|swagger)\.(?:ya?ml|json)$/i.test(name),
  locate: (text, file) => syntaxOf(file.name).locate(text, { ...file, key: file.key ?? 'info.version' }),
  scalar: (text, key, file) => syntaxOf(file.name).scalar?.(text, key, file),
};

function syntaxOf(name: string): Format {
  return json.matches(name) ? json : yaml;
}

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
