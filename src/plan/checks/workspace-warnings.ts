import { packagesInFooters, releaseAsFooters } from '../../core/commits/classify.js';
import type { Facts } from '../../core/facts/facts.js';
import { sinceAnyRelease, type History, type PackageHistory } from '../../core/facts/history.js';
import { aboutPackage, namesOfPackage, type Package, type Workspace } from '../../core/facts/project.js';
import { didYouMean, someOf } from '../../core/text/words.js';
import { recommendLevel } from '../../core/versioning/level.js';
import { warning, type Warning } from '../../core/warnings.js';
import type { Decision } from '../versions/decide.js';
import { aboutRanges } from '../files/range-changes.js';

/** What a workspace's release passes over, or leaves out of step. */
export function* aboutWorkspace(
  facts: Facts,
  workspace: Workspace,
  releases: readonly Decision[],
): Generator<Warning> {
  const next = new Map(releases.map(({ pkg, version }) => [pkg, version]));
  yield* aboutRanges(facts, next);
  yield* aboutUnknownNames(facts.history);
  if (workspace.mode === 'fixed') return;
  yield* aboutPrereleases(workspace, next);
  for (const { pkg, overruled, version, reason } of releases.filter((release) => release.overruled))
    yield warning(
      'INVALID_FOOTER',
      aboutPackage(pkg, `${overruled} was asked for, but it ${reason} and so becomes ${version}.`),
    );
  if (!workspace.selected) yield* aboutOwnerless(facts.history);
}

function* aboutPrereleases(
  { dependencies }: Workspace,
  next: ReadonlyMap<Package, string>,
): Generator<Warning> {
  for (const { from, to, dev } of dependencies) {
    const own = from && next.get(from);
    const needed = next.get(to) ?? to.versions.clean(to.source?.version ?? '');
    if (dev || !own || !needed || from.versions.channel(own) !== undefined) continue;
    if (to.versions.channel(needed) !== undefined)
      yield warning(
        'DEPENDS_ON_PRERELEASE',
        `${from.name} ${own} is stable, but depends on the prerelease ${to.name} ${needed}.`,
      );
  }
}

function* aboutUnknownNames(history: History): Generator<Warning> {
  const known = [...history.packages.keys()].flatMap(namesOfPackage);
  for (const commit of sinceAnyRelease(history))
    for (const name of packagesInFooters(commit).filter((each) => !known.includes(each)))
      yield warning(
        'INVALID_FOOTER',
        `The Release-As footer of commit ${commit.hash.slice(0, 7)} names "${name.slice(0, 80)}", which is not the name of one package, and is ignored.${didYouMean(name, known)}`,
      );
}

function* aboutOwnerless(history: History): Generator<Warning> {
  const histories = [...history.packages.values()];
  const byPath = new Set(histories.flatMap(({ pkg, commits }) => (pkg.settings.path ? commits : [])));
  const raw = sinceAnyRelease(history, history.ownerless).filter((commit) => !byPath.has(commit));
  const [first] = histories as [PackageHistory];
  const changes = first.convention.reader.read(raw, history.graph);
  const releasing = changes.filter(
    (commit) =>
      recommendLevel([commit], first.pkg.settings.types).deciding.length > 0 ||
      releaseAsFooters(commit).some((text) => !text.includes('@')),
  );
  if (releasing.length === 0) return;
  const listed = someOf(
    releasing.map(({ hash, header }) => `${hash?.slice(0, 7)} "${header?.slice(0, 60)}"`),
    10,
  );
  yield warning(
    'NO_PACKAGE',
    `${releasing.length > 1 ? 'These commits change' : 'This commit changes'} no released package's files, which affects no version or notes: ${listed}. Declare the folder under \`packages\`, or add it to a package's \`path\`.`,
  );
}
