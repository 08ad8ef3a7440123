import type { Format } from './format.js';
import { json } from './json.js';
import { atScalars, keyPath } from './locate.js';
import { yamlAt } from './syntax/yaml.js';

export const yaml: Format<'yaml'> = {
  type: 'yaml',
  matches: (name) => /\.ya?ml$/i.test(name),

  locate(text, { key }) {
    const isApi =
      key === undefined && (yamlAt(text, 'openapi') ?? yamlAt(text, 'swagger') ?? yamlAt(text, 'asyncapi'));
    const own = atScalars(text, [yamlAt(text, ...keyPath(key ?? 'version'))]);
    return own ?? (isApi ? atScalars(text, [yamlAt(text, 'info', 'version')]) : undefined);
  },

  scalar: (text, key) => yamlAt(text, ...keyPath(key)),

  describe: (text) => ({ name: yamlAt(text, 'name')?.value?.toString() }),
};

export const openapi: Format<'openapi'> = {
  type: 'openapi',
  matches: (name) => /(?:openapi|swagger)\.(?:ya?ml|json)$/i.test(name),
  locate: (text, file) => syntaxOf(file.name).locate(text, { ...file, key: file.key ?? 'info.version' }),
  scalar: (text, key, file) => syntaxOf(file.name).scalar?.(text, key, file),
};

function syntaxOf(name: string): Format {
  return json.matches(name) ? json : yaml;
}
