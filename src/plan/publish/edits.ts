import { carryEdits, type Section } from '../../core/changelog/carry.js';
import { listsCommit } from '../../core/changelog/hashes.js';
import { headerOf, listCommits } from '../../core/commits/message.js';
import type { Facts } from '../../core/facts/facts.js';
import { writtenReleases } from '../../core/facts/files.js';
import {
  changesOf,
  historyOf,
  packageHistory,
  type History,
  type PackageHistory,
} from '../../core/facts/history.js';
import { aboutPackage, type Package } from '../../core/facts/project.js';
import type { ProposalBranch, Proposed } from '../../core/facts/remote.js';
import { shellWord } from '../../core/text/shell.js';
import { someOf } from '../../core/text/words.js';
import { refusal, type Refusal } from '../checks/refusals.js';
import { withUpdates } from '../files/range-changes.js';
import { promotedText } from '../notes/changelog.js';
import { pendingNotes } from '../notes/notes.js';
import type { Plan } from '../plan.js';
import { decideVersions } from '../versions/cascade.js';
import { currentAsFirst, decisionFor, type Decision } from '../versions/decide.js';
import type { VersionRequest } from '../versions/requests.js';
import { higherVersion, proposedUpTo } from '../versions/untagged.js';

/** The last proposal, planned again from the commits that it was made for. */
export interface OpenProposal {
  history: History;
  /** The sections that may have people's edits. */
  sections: Map<Package, Section>;
  /** What those commits call for, and the same with the versions that the proposal has now. */
  computed: readonly Decision[];
  decisions: readonly Decision[];
  /** The versions that people chose, and what later commits have made of them. */
  requests: Map<string, VersionRequest>;
  /** Why an edit can't be carried over. */
  problems: string[];
}

/** Undefined where the branch has no proposal that the next one builds on. A version other than the commits' own is somebody's choice. */
export async function planOpenProposal(
  facts: Facts,
  branch: ProposalBranch,
): Promise<OpenProposal | undefined> {
  const { project, history: now } = facts;
  const { parent, proposed } = (branch.edits.length === 0 && supersededProposal(facts)) || branch;
  const isEdited = branch.edits.length > 0 || proposed !== branch.proposed;
  // A proposal that is merged has become a release of its own.
  const open = [...proposed].filter(([pkg, { version }]) => {
    const { tags } = historyOf(now, pkg);
    return (isEdited || tags.length === 0) && !tags.some((tag) => tag.version === version);
  });
  if (!parent || open.length === 0 || !now.graph.contains(now.tip, parent)) return undefined;
  const then = { ...now, tip: parent };
  const histories = Array.from(now.packages.values(), (own) => packageHistory(then, own, own));
  const history = { ...then, packages: new Map(histories.map((own) => [own.pkg, own])) };
  const computed = await decideVersions(histories, project.workspace, new Map());
  const decisions: Decision[] = [];
  const requests = new Map<string, VersionRequest>();
  const problems: string[] = [];
  for (const [pkg, { version: inHeading, inFile = inHeading }] of open) {
    const own = historyOf(now, pkg);
    const usual = computed.find((decision) => decision.pkg === pkg)?.version;
    const stated = [inHeading, pkg.versions.clean(inFile) ?? inFile];
    // A person may have changed the heading, the file or both, but not to two different versions.
    const [chosen, other] = new Set(stated.filter((version) => version !== usual));
    if (other ?? (chosen && !pkg.versions.isValid(chosen))) {
      const problem = `${pkg.changelog.name} says ${inHeading}, and ${pkg.source?.entry.filename} says ${inFile}`;
      problems.push(aboutPackage(pkg, problem));
      continue;
    }
    const version = chosen ?? inHeading;
    decisions.push({ ...decisionFor(own, { target: version, reason: '' }), version });
    if (chosen && !own.superseded && !pkg.settings.releaseAs)
      requests.set(pkg.path, await requestFor(own, chosen, now.tip, parent));
  }
  const sections = new Map(isEdited ? open : []);
  for (const [pkg, { version }] of isEdited ? proposed : [])
    if (!sections.has(pkg)) problems.push(aboutPackage(pkg, `${version} has been released since`));
  return {
    history,
    requests,
    problems,
    sections,
    computed: withUpdates(project, computed),
    decisions: withUpdates(project, decisions),
  };
}

/** A proposal that was merged with too low a version has its edits in the base branch. */
function supersededProposal({
  history,
  files,
}: Facts): Pick<ProposalBranch, 'parent' | 'proposed'> | undefined {
  const proposed = new Map<Package, Proposed>();
  const seen = new Set<string>();
  for (const own of history.packages.values()) {
    const { pkg, superseded: version } = own;
    const sections = version ? writtenReleases(pkg, files.texts.get(pkg.changelog.path)?.text) : [];
    const text = sections.find((section) => section.version === version)?.text;
    if (!version || !text) continue;
    proposed.set(pkg, { version, text, inFile: undefined });
    const { raw } = changesOf(own);
    const listed = raw.filter((commit) => listsCommit(text, commit));
    for (const hash of proposedUpTo(raw, listed)) seen.add(hash);
  }
  const parent = history.graph.commits.find(({ hash }) => seen.has(hash))?.hash;
  return parent ? { parent, proposed } : undefined;
}

/** A chosen version holds unless the commits that have come since call for more. */
async function requestFor(
  own: PackageHistory,
  version: string,
  tip: string,
  parent: string,
): Promise<VersionRequest> {
  if (own.tags.length === 0 && version === own.current) return currentAsFirst(own);
  const { raw, changes } = changesOf(own);
  const later = own.graph.between(tip, [parent], raw);
  const hashes = new Set(later.map(({ hash }) => hash));
  const laterChanges = changes.filter(({ hash }) => hashes.has(hash ?? ''));
  const higher = await higherVersion(own, later, laterChanges, version);
  if (!higher) return { target: version, reason: 'as the pull request has it' };
  const reason = `more than the ${version} that the pull request had, for what has come since`;
  return { target: higher, reason };
}

/** The notes that differ from the generated ones, by package path, or the refusal to overwrite what can't be carried over. */
export async function carriedNotes(
  { project, files }: Facts,
  { releases, edits: { bump } }: Plan,
  branch: ProposalBranch,
  open: OpenProposal | undefined,
): Promise<{ notes: Map<string, string>; refusals: Refusal[] }> {
  const notes = new Map<string, string>();
  if (branch.edits.length + (open?.sections.size ?? 0) === 0 || releases.length === 0)
    return { notes, refusals: [] };
  const written = new Set(bump.map(({ path }) => path));
  const lost = branch.edits.flatMap(({ renumbered, others }) => [
    ...others,
    ...renumbered.filter(({ path }) => !written.has(path)).map(({ name }) => name),
  ]);
  const tooMuch = `they change more than the new notes and the version, in ${someOf([...new Set(lost)])}`;
  const problems = [...(lost.length ? [tooMuch] : []), ...(open?.problems ?? [])];
  if (!open && problems.length === 0) problems.push('the base branch has been rewritten or released since');
  for (const decision of open?.decisions ?? []) {
    const { pkg } = decision;
    const [release, edited] = [releases.find((each) => each.pkg.path === pkg.path), open?.sections.get(pkg)];
    if (!open || !edited) continue;
    if (!release) {
      if (project.settings.package) problems.push(`--package leaves out ${pkg.name}`);
      continue;
    }
    const promoted = promotedText(pkg, files.texts.get(pkg.changelog.path));
    const render = (each: Decision): Promise<string> =>
      pendingNotes(open.history, each, project.now, promoted);
    const before = await render(decision);
    const { dependencies } = open.computed.find((each) => each.pkg === pkg) ?? decision;
    const text = withChosenVersions(edited.text, await render({ ...decision, dependencies }), before);
    const carried = carryEdits({ ...edited, text }, before, {
      version: release.version,
      text: release.notes,
    });
    if (carried === undefined) problems.push(revertedEntry(pkg));
    else if (carried !== release.notes) notes.set(pkg.path, carried);
  }
  // A merged section that can't be carried over stays in git's history, and its replacement is warned of.
  return { notes, refusals: problems.length && branch.edits.length ? [editedBranch(branch, problems)] : [] };
}

/** Whoever changes a package's version leaves the old one in its dependents' notes. This swaps those lines. */
function withChosenVersions(edited: string, computed: string, chosen: string): string {
  const [from, to] = [computed.split('\n'), chosen.split('\n')];
  const lines = new Map(from.length === to.length ? from.map((line, at) => [line, to[at]]) : []);
  return edited.replace(/[^\r\n]+/g, (line) => lines.get(line) ?? line);
}

function revertedEntry({ changelog }: Package): string {
  return `a commit was reverted, and its entry can't be told from the reworded ones in ${changelog.name}`;
}

function editedBranch({ name, remote, edits }: ProposalBranch, problems: readonly string[]): Refusal {
  const listed = listCommits(
    edits.map(({ commit: { hash, message } }) => ({ hash, header: headerOf(message) })),
  );
  const message = `${name} has edits that Tagwright can't carry over, and it won't overwrite them: ${listed}. The cause: ${problems.join('; ')}.`;
  const hint = `Merge the pull request as it is. If it is merged already, or you have saved those commits, run \`git push ${shellWord(remote)} --delete ${shellWord(name)}\`.`;
  return refusal('always', 'BRANCH_EDITED', message, hint);
}
