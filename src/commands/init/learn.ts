import { watchingSignals } from '../../apply/transaction/interrupts.js';
import { Scratch } from '../../apply/transaction/scratch.js';
import { branchOf, branchRuleFor } from '../../config/branches.js';
import { mergeOptions } from '../../config/resolve.js';
import type { BranchRule, Options } from '../../config/types.js';
import { checkHistory } from '../../plan/checks/history.js';
import { currentRef } from '../../system/git/head.js';
import { AMENDMENTS } from './amendments/index.js';
import { markedFiles } from './files.js';
import { describeProject, describeTools, describeUnused } from './findings.js';
import { describePassedOver } from './importers/passed-over.js';
import { candidateLayouts } from './layout/candidates.js';
import { projectBelow } from './new-project.js';
import { carriedOver, withPackageSettings } from './package-settings.js';
import type { ProjectReader } from './project-reader.js';
import { readTags } from './replay/past-releases.js';
import { openPast, Replay, type Trial } from './replay/replay.js';
import { describeReplay, replayedOf, type Replayed } from './replay/report.js';
import { withStarterTypes } from './starter.js';

interface Learned {
  options: Options;
  /** The rule of `options.branches` for the branch in hand. */
  branch: BranchRule | undefined;
  /** One sentence for each thing that was found. */
  findings: string[];
  replayed: Replayed[];
}

/** The config under which the last releases come out most like they did. */
export async function learn(reader: ProjectReader): Promise<Learned> {
  const { cwd, repository, oldTools } = reader;
  const tags = repository ? await readTags(repository) : [];
  const marked = repository ? await markedFiles(cwd) : [];
  const { layouts, releases } = await candidateLayouts(reader, tags);
  const scratch = new Scratch();
  const [trial, past] = await watchingSignals(async (signal) => {
    const past = await openPast(repository, releases, tags, scratch);
    const replay = new Replay(reader, past, signal);
    let best = await bestLayout(reader, replay, layouts, marked);
    for (const amend of AMENDMENTS)
      for (const { options, winsTies } of await amend(best, reader))
        best = await replay.better(best, options, winsTies);
    return [best, past] as const;
  }).finally(() => scratch.remove());

  // A list that lacks the branch in hand would refuse the very next release.
  const name = repository && branchOf(await currentRef(repository), undefined);
  const branches = oldTools[0]?.branches;
  const rule = branches && branchRuleFor(branches, name);
  const branch = rule?.options && rule;
  const options = { ...trial.options, ...(branch && { branches }) };
  const findings = [
    ...describeTools(oldTools, rule !== undefined && !branch),
    ...describePassedOver(reader.folder),
    ...describeProject(trial.project, options),
    ...describeUnused(trial.project, marked),
    ...(await describeReplay(trial, past, repository)),
  ];
  return { options, branch, findings, replayed: replayedOf(trial) };
}

/** The layout that fits best, of those that can make the next release. The earlier one wins a tie. */
async function bestLayout(
  reader: ProjectReader,
  replay: Replay,
  layouts: readonly Options[],
  marked: readonly string[],
): Promise<Trial> {
  const complete = async (layout: Options): Promise<Trial> => {
    const placed = mergeOptions(layout, await projectBelow(reader, layout));
    return replay.trial(await withPackageSettings(reader, placed, marked));
  };
  const candidates = layouts.map((layout) => {
    const imported = layout.workspaces ? reader.oldTools[0]?.options : reader.importedAt('.');
    return withStarterTypes(mergeOptions(carriedOver(imported), layout));
  });
  let best: Trial | undefined;
  for (const layout of candidates.length > 1 ? candidates : []) {
    const mayWin = !best || (await replay.better(best, layout)) !== best;
    if (mayWin && (await canGoOn(reader, layout))) best = await complete(layout);
  }
  return best ?? complete(candidates[0] as Options);
}

/** Whether the next release would understand the newest tags. */
async function canGoOn(reader: ProjectReader, options: Options): Promise<boolean> {
  try {
    const { history, project } = (await reader.facts(options)) ?? {};
    const refusals = history && project?.packages.flatMap((pkg) => [...checkHistory(history, pkg)]);
    return !refusals?.some(({ error }) => error.code === 'TAG_PREFIX_MISMATCH');
  } catch {
    return false;
  }
}
