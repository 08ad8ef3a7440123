import { membersOf } from '../../project/project.js';
import { openSession } from '../../project/session.js';
import { currentVersions, readProject } from '../../release/queries.js';
import type { Invocation } from '../command.js';
import { printJson, printVersions } from '../output.js';

export async function run({ options }: Invocation): Promise<void> {
  const project = await readProject(await openSession(options, { resultOnly: true }));
  const versions = await currentVersions(project);
  if (!project.session.settings.json) return printVersions(project, versions);
  const packages = [...versions].flatMap(([pkg, version]) =>
    membersOf(project, pkg).map(({ name, path, files }) => ({
      name,
      path,
      version,
      files: files.map((file) => ({ path: file.entry.filename, version: file.version })),
    })),
  );
  const version = project.workspace?.mode === 'independent' ? null : packages[0]?.version;
  printJson({ version, files: packages.flatMap(({ files }) => files), packages });
}
