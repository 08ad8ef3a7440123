import { posix } from 'node:path';
import { CARGO_TOML } from '../../../../ecosystems/cargo/crates.js';
import { PUBSPEC } from '../../../../ecosystems/dart/index.js';
import { CHART } from '../../../../ecosystems/helm/index.js';
import { PACKAGE_JSON } from '../../../../ecosystems/npm/files.js';
import type { Reading } from '../reading.js';
import type { Table } from '../table.js';
import { checkedTagFormat } from '../templates.js';

export interface Component {
  folder: string;
  /** Its settings, over the root's. */
  own: Table;
  /** What the package manager calls it, as far as that is known. */
  name: string | undefined;
  /** What release-please calls it in tags and groups. It may be empty. */
  component: string;
}

/** The release types that take a name from a manifest. The others have none unless the config gives one. */
const MANIFESTS = new Map<string, [filename: string, table?: string]>([
  ['node', [PACKAGE_JSON]],
  ['expo', [PACKAGE_JSON]],
  ['node-librarian', [PACKAGE_JSON]],
  ['rust', [CARGO_TOML, 'package']],
  ['dart', [PUBSPEC]],
  ['helm', [CHART]],
  ['sfdx', ['sfdx-project.json']],
  ['salesforce', ['sfdx-project.json']],
]);

const PLACEHOLDERS: Record<string, (each: Component) => string | undefined> = {
  '{{name}}': ({ name }) => name,
  '{{unscoped}}': ({ name }) => name && unscoped(name),
  '{{path}}': ({ folder }) => folder,
  '{{folder}}': ({ folder }) => posix.basename(folder),
};

export function componentAt(reading: Reading, folder: string, own: Table): Component {
  const [filename, table] = MANIFESTS.get(own.text('release-type') ?? 'node') ?? [];
  const manifest = filename ? reading.peek(posix.join(folder, filename)) : undefined;
  const ownName = (table ? manifest?.table(table) : manifest)?.text('name');
  const packageName = own.text('package-name') ?? ownName ?? '';
  const component =
    own.text('component') || (filename === PACKAGE_JSON ? unscoped(packageName) : packageName);
  return { folder, own, name: ownName || packageName || component || undefined, component };
}

/** With several packages, the placeholder that fits the most of them stands for the component, so that they share a format. */
export function tagFormats(all: readonly Component[]): (string | undefined)[] {
  const [best] = Object.entries(all.length > 1 ? PLACEHOLDERS : {})
    .map(([text, valueOf]) => ({ text, fits: all.filter((each) => valueOf(each) === each.component) }))
    .sort((a, b) => b.fits.length - a.fits.length);
  return all.map((each) => {
    const { own, component } = each;
    const releaseType = own.text('release-type') ?? 'node';
    const hasV = own.flag('include-v-in-tag') ?? releaseType !== 'dotnet-yoshi';
    const version = hasV ? 'v{{version}}' : '{{version}}';
    if (!component || own.flag('include-component-in-tag') === false) return version;
    // The Ruby release types take a slash, whatever the config says.
    const separator = releaseType.startsWith('ruby') ? '/' : own.text('tag-separator') || '-';
    const lead = best?.fits.includes(each) ? best.text : component;
    return checkedTagFormat(own, lead + separator + version);
  });
}

function unscoped(name: string): string {
  return name.replace(/^@[\w-]+\//, '');
}
