import type { Options } from '../../config/types.js';
import type { Package, Project } from '../../core/facts/project.js';
import { toArray } from '../../core/text/values.js';
import { counted, someOf } from '../../core/text/words.js';
import { tagName } from '../../core/versioning/tags.js';
import { relativePath } from '../../system/files/paths.js';
import type { Imported } from './importers/imported.js';

// The sentences in which `init` says what it found.

export function* describeTools(
  [tool, ...others]: readonly Imported[],
  dropsBranches: boolean,
): Generator<string> {
  if (!tool) return;
  yield `Read the settings of ${tool.tool} in ${tool.from.join(', ')}`;
  const left = [...tool.left];
  if (tool.options.noBumpWhenEmptyChanges && !tool.mode)
    left.push('skipping empty releases (set `noBumpWhenEmptyChanges` for that)');
  for (const name of toArray(tool.options.preset)) left.push(`the preset ${name}, which \`preset\` can name`);
  if (dropsBranches)
    left.push(`the branches ${someOf(Object.keys(tool.branches ?? {}))}, since this is none of them`);
  if (left.length) yield `Not carried over: ${left.join('; ')}`;
  for (const other of others) yield `Ignored the settings of ${other.tool} in ${other.from.join(', ')}`;
}

export function* describeUnused(
  { packages, settings }: Project,
  marked: readonly string[],
): Generator<string> {
  const used = new Set(packages.flatMap(({ files }) => files.map(({ namedPath }) => namedPath)));
  const names = marked.filter((path) => !used.has(path)).map((path) => relativePath(settings.cwd, path));
  if (names.length)
    yield `Left out, since their markers are not closed or mark no released version: ${someOf(names, 8)}`;
}

export function* describeProject({ workspace, packages }: Project, options: Options): Generator<string> {
  const [{ source, files, settings, changelog, tagFormat, versions }] = packages as [Package];
  const leftOut = Object.entries(options.packages ?? {}).flatMap(([path, own]) => (own ? [] : [path]));
  if (leftOut.length) yield `Left out, since your releases don't take them in: ${someOf(leftOut, 8)}`;
  if (workspace?.mode === 'independent') {
    const example = tagName(tagFormat, source?.version ?? '1.0.0');
    yield `Found a workspace of ${counted(packages.length, 'package')}, to be tagged like ${example}`;
    return;
  }
  if (workspace)
    yield `Found a workspace of ${counted(workspace.members.length, 'package')} with one version`;
  const used = settings.skip.files ? undefined : source;
  yield used
    ? `Found version ${used.version} in ${used.entry.filename}`
    : 'No file has the version, so it comes from the tags';
  const others = new Set(
    files.filter(({ path }) => path !== source?.path).map(({ entry }) => entry.filename),
  );
  if (others.size && !settings.skip.files) yield `The version is also in ${someOf([...others], 8)}`;
  const example =
    (used && versions.clean(used.version)?.replace(/-SNAPSHOT$/i, '')) ??
    (typeof options.scheme === 'string' ? options.scheme : '1.2.3');
  yield `Tags look like ${[tagName(tagFormat, example), ...(settings.aliasTags ?? [])].join(', ')}`;
  if (options.scheme) yield `The version scheme is ${versions.shape}`;
  if (options.preMajor !== undefined)
    yield `Below 1.0.0 a feature is a minor release, and a breaking change a ${options.preMajor ? 'minor' : 'major'} one`;
  yield settings.skip.changelog
    ? 'No changelog is written, since the project keeps none in Markdown'
    : `The changelog is ${changelog.name}`;
}
