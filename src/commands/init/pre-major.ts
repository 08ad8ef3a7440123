import type { Options } from '../../config/types.js';
import type { History, PackageHistory } from '../../core/facts/history.js';
import { oneLower, recommendLevel } from '../../core/versioning/level.js';
import { levelBetween } from '../../core/versioning/next.js';
import type { Level } from '../../core/versioning/scheme.js';
import { pastReleases } from '../../plan/notes/notes.js';
import type { ProjectReader } from './project-reader.js';
import { recency } from './replay/differences.js';

type Rule = NonNullable<Options['preMajor']>;

/** A stable release below 1.0.0 whose commits had a feature or a breaking change. */
interface Step {
  calledFor: Level;
  made: Level | undefined;
  time: number;
}

/** How many of a package's releases are looked through for such steps. */
const RECENT = 20;

/**
 * Each package's rule below 1.0.0, by its folder: the one that fits its last steps best. Where those leave it open, the other packages'
 * steps decide, and then the old tool's config. Most releases are fixes, so this looks further back than the replay.
 */
export function preMajorRules(history: History, reader: ProjectReader): Map<string, Options> {
  const early = [...history.packages.values()].filter(isEarly);
  const steps = new Map(early.map((own) => [own, stepsOf(history, own)]));
  const all = [...steps.values()].flat().sort((a, b) => b.time - a.time);
  const rules = [...steps].map(([own, itsSteps]) => {
    const imported = reader.importedAt(own.pkg.path).preMajor;
    const others = imported === undefined ? all : [];
    const [rule] = [imported ?? true, true, 'breaking' as const, false].sort(
      (a, b) => misfit(a, itsSteps) - misfit(b, itsSteps) || misfit(a, others) - misfit(b, others),
    );
    return [own.pkg.path, rule === true ? {} : { preMajor: rule }] as const;
  });
  return new Map(rules);
}

export function isEarly({ pkg: { versions }, current }: PackageHistory): boolean {
  return versions.isSemver && versions.compare(current, '1.0.0') < 0;
}

function stepsOf(history: History, { pkg, convention, tags }: PackageHistory): Step[] {
  const versionOf = new Map(tags.map(({ name, version }) => [name, version]));
  return pastReleases(history, pkg, undefined)
    .slice(0, RECENT)
    .flatMap(({ tag, previous, commits }) => {
      const { level } = recommendLevel(convention.reader.read(commits, history.graph), pkg.settings.types);
      if (!previous || level === 'patch') return [];
      const made = levelBetween(pkg.versions, versionOf.get(previous.name) ?? tag.version, tag.version);
      return [{ calledFor: level, made, time: history.graph.get(tag.commit)?.time ?? 0 }];
    });
}

function misfit(rule: Rule, steps: readonly Step[]): number {
  const levelFor = (level: Level): Level =>
    rule === true || (rule === 'breaking' && level === 'major') ? oneLower(level) : level;
  return steps.reduce((sum, step, at) => sum + (levelFor(step.calledFor) === step.made ? 0 : recency(at)), 0);
}
