import { basename } from 'node:path';
import type { CommandTarget } from '../config/shapes.js';
import type { Package } from '../core/facts/project.js';
import type { Format } from '../core/formats/format.js';
import { commandFailed, type Artifact, type Ran } from '../ecosystems/registry.js';
import type { TaggedRelease } from '../plan/publish/due.js';
import { hookVariables } from '../plan/scopes.js';
import type { PublishContext } from './task.js';

/** With these, sh and cmd.exe say that a program is missing or can't be started. A signal gives no status. */
const NOT_RUN = [126, 127, 9009, undefined];
/** The status hides that in a pipeline, and `cmd /c` mostly gives 1. */
const SHELL_COMPLAINT =
  /^\/bin\/sh: .*(?:not found|syntax error)|is not recognized as an internal or external/im;
const NO_PROGRAM = 'tagwright-no-such-program';

/** Without a `check`, nothing can tell that it is there, and `run` must be safe to repeat. */
export function commandArtifact(
  context: PublishContext,
  release: TaggedRelease,
  pkg: Package,
  target: string,
  { run, check }: CommandTarget,
  cwd: string,
): Artifact {
  const { name } = pkg;
  const { tools } = context;
  let env: Record<string, string> | undefined;
  const shell = async (command: string, shown: boolean): Promise<Ran> => {
    env ??= {
      ...hookVariables({ ...release, name }, tools.scratch.file('notes.md', await context.notesOf(release))),
      TAGWRIGHT_NATIVE_VERSION: nativeVersion(pkg, release.version),
    };
    return tools.run(command, undefined, { cwd, shown, env });
  };
  // cmd.exe complains in the user's language, so it is given a program that is surely missing, to learn the words.
  const hasComplaintOfCmd = async ({ output }: Ran): Promise<boolean> => {
    if (process.platform !== 'win32' || !output.includes('\n')) return false;
    const [before, after] = (await shell(NO_PROGRAM, false)).output.split(NO_PROGRAM);
    return after !== undefined && output.includes(before ?? '') && output.includes(after);
  };
  const passes = async (command: string): Promise<boolean> => {
    const ran = await shell(command, false);
    if (ran.ok) return true;
    if (!NOT_RUN.includes(ran.status) && !SHELL_COMPLAINT.test(ran.output) && !(await hasComplaintOfCmd(ran)))
      return false;
    const hint = 'Install what it needs, or correct the command. It exits with 1 for a missing version.';
    throw commandFailed(`The check of targets.${target}`, ran, hint);
  };
  const isThere = check ? () => passes(check) : undefined;
  return {
    name,
    folder: cwd,
    isPrivate: false,
    isThere,
    async send() {
      const ran = await shell(run, true);
      if (ran.ok) return { status: 'done' };
      const failure = commandFailed(`The command of targets.${target}`, ran);
      if (await isThere?.().catch(() => false)) return { status: 'done', trouble: failure.message };
      throw failure;
    },
  };
}

/** A manifest that holds no version, such as a pyproject.toml for a linter, has no say where another file does. */
function nativeVersion({ ecosystems, files }: Package, version: string): string {
  const holdsVersion = (format: Format): boolean =>
    files.some(({ entry }) => entry.type === format.type || format.matches(basename(entry.filename)));
  const own = ecosystems.filter(({ formats }) => files.length === 0 || formats?.some(holdsVersion));
  return own.map(({ spelling }) => spelling?.write?.(version)).find(Boolean) ?? version;
}
