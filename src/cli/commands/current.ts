import { currentVersions } from '../../commands/current.js';
import type { Session } from '../../commands/session.js';
import { membersOf } from '../../core/facts/project.js';
import { printJson, printVersions } from '../output.js';

export async function run(session: Session): Promise<void> {
  const { project, versions } = await currentVersions(session);
  const { settings, workspace } = project;
  if (!settings.json) return printVersions(workspace, versions);
  const packages = [...versions].flatMap(([pkg, version]) =>
    membersOf(workspace, pkg).map(({ name, path, files }) => ({
      name,
      path,
      version,
      files: files.map((file) => ({ path: file.entry.filename, version: file.version })),
    })),
  );
  const version = workspace?.mode === 'independent' ? null : packages[0]?.version;
  printJson({ version, files: packages.flatMap(({ files }) => files), packages });
}
