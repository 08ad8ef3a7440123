import { parseJson } from '../../../../core/text/json.js';
import { attempt } from '../../../../core/text/values.js';
import { kebabCase } from '../../../../core/text/words.js';
import type { Reading } from '../reading.js';
import { Table } from '../table.js';

const ACTION = /^(?:googleapis|google-github-actions|GoogleCloudPlatform)\/release-please-action@/i;
const APP = '.github/release-please.yml';
const CONFIG = 'release-please-config.json';
const MANIFEST = '.release-please-manifest.json';

/** The inputs that say what is released. The others, such as the token, often hold expressions. */
const RELEASE_INPUT =
  /^(?:release-type|path|package-name|component|(?:config|manifest|version)-file|extra-files|bump-.*|changelog-.*|include-.*|monorepo-tags|tag-separator|versioning.*|prerelease.*|release-as|skip-.*|command|(?:target|default)-branch|draft.*|pull-request-.*|.*labels|signoff)$/;

/** The config in the form of release-please-config.json, wherever the project keeps it. */
export function findConfig(reading: Reading): Table | undefined {
  const inputs = actionInputs(reading) ?? appSettings(reading);
  // Given a release type, the action and the app read no config file.
  const usesFile = inputs?.flag('manifest') || inputs?.text('command')?.startsWith('manifest');
  if (inputs?.text('release-type') && !usesFile) return onePackage(reading, inputs);

  const places = (key: string, usual: string): string[] => {
    const named = reading.inProject(inputs?.text(key));
    return named ? [named] : [usual, `.github/${usual}`];
  };
  const configs = places('config-file', CONFIG);
  if (!configs.some((filename) => reading.folder.has(filename)))
    return inputs && reading.leave(`${configs[0]}, which isn't there`);
  const config = reading.first(...configs);
  const manifest = reading.first(...places('manifest-file', MANIFEST));
  const listed = Object.fromEntries((manifest?.keys ?? []).map((folder) => [folder, {}]));
  return config?.over(Table.of({ packages: listed }, reading));
}

function actionInputs(reading: Reading): Table | undefined {
  const uses = reading
    .expand(['.github/workflows/*.yml', '.github/workflows/*.yaml'])
    .filter((filename) => reading.text(filename)?.includes('/release-please-action@'))
    .sort()
    .flatMap((filename) => {
      const jobs = reading.peek(filename).table('jobs');
      if (jobs.keys.length === 0) reading.leave(`${filename}, which can't be read as a workflow`);
      return jobs.keys
        .flatMap((job) => jobs.table(job).tables('steps'))
        .filter((step) => ACTION.test(step.text('uses') ?? ''))
        .map((step) => ({ filename, inputs: typedInputs(reading, step.table('with')) }));
    });
  const [first] = uses;
  if (!first) return undefined;
  reading.from.add(first.filename);
  for (const { filename, inputs } of uses)
    if (['path', 'config-file'].some((key) => inputs.raw(key) !== first.inputs.raw(key)))
      reading.leave(`a further use of the action in ${filename}`);
  return first.inputs;
}

/** An action's inputs are all text, whatever they stand for. */
function typedInputs(reading: Reading, given: Table): Table {
  const entries = given.keys
    .filter((key) => RELEASE_INPUT.test(key))
    .map((key): [string, unknown] => {
      const value = given.raw(key);
      const name =
        { 'changelog-types': 'changelog-sections', 'versioning-strategy': 'versioning' }[key] ?? key;
      if (typeof value !== 'string') return [name, value];
      if (value.includes('${{')) return [name, reading.leave(`the input ${key}, which is an expression`)];
      if (key === 'changelog-types') return [name, attempt(() => parseJson(value)) ?? value];
      if (key === 'extra-files') return [name, value.trim().split(/\s*\n\s*/)];
      return [name, /^(?:true|false)$/i.test(value) ? /^true$/i.test(value) : value];
    });
  return Table.of(Object.fromEntries(entries), reading);
}

/** The app spells the same keys in camel case. */
function appSettings(reading: Reading): Table | undefined {
  const app = reading.first(APP);
  if (!app) return undefined;
  const entries = Object.entries(app.values).map(([key, value]): [string, unknown] => {
    const name = key === 'manifestConfig' ? 'config-file' : /[A-Z]{2}/.test(key) ? key : kebabCase(key);
    if (name !== key) app.accept(key);
    return [name, value];
  });
  return Table.of(Object.fromEntries(entries), reading);
}

/** Without a config file, a tag has no component unless it is asked for. */
function onePackage(reading: Reading, inputs: Table): Table {
  const hasComponent = inputs.flag('include-component-in-tag') ?? inputs.flag('monorepo-tags') ?? false;
  const own = { 'include-component-in-tag': hasComponent };
  return Table.of({ packages: { [inputs.text('path') || '.']: own } }, reading).over(inputs);
}
