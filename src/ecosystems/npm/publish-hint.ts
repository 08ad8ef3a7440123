import type { Folder } from '../../core/formats/format.js';
import { shellWord } from '../../core/text/shell.js';
import { attempt, groupBy } from '../../core/text/values.js';
import { distTagFor } from './dist-tag.js';
import { managerOf, type NodeManager } from './members.js';

const COMMANDS: Record<NodeManager, string> = {
  npm: 'npm publish',
  pnpm: 'pnpm publish',
  yarn: 'yarn npm publish',
  'yarn-1': 'yarn publish',
  bun: 'bun publish',
};

interface Publishable {
  /** Undefined for the package in the folder of the run. */
  member: { name: string; path: string } | undefined;
  version: string;
  /** No tag of it has a higher stable version. */
  isHighest: boolean;
}

/** The program that publishes the project, by the files in its folder and those above. */
export function npmClientIn(folders: readonly Folder[]): NodeManager {
  return folders.map((folder) => attempt(() => managerOf(folder))).find(Boolean) ?? 'npm';
}

/** The commands to suggest. `own` is the user's command in place of the client's. */
export function publishCommands(
  client: NodeManager,
  packages: readonly Publishable[],
  own?: string,
): string[] {
  const byDistTag = groupBy(packages, ({ version, isHighest }) => distTagFor(version, isHighest));
  return [...byDistTag].flatMap(([tag, group]) => {
    const members = group.flatMap(({ member }) => member ?? []);
    const ofMembers = members.length ? forMembers(client, members) : [];
    const ofRoot = members.length < group.length ? [COMMANDS[client]] : [];
    const commands = own === undefined ? [...ofMembers, ...ofRoot] : [own];
    return commands.map((command) => (tag === 'latest' ? command : `${command} --tag ${shellWord(tag)}`));
  });
}

function forMembers(client: NodeManager, members: readonly { name: string; path: string }[]): string[] {
  const names = members.map(({ name }) => shellWord(name));
  if (client === 'pnpm') return [`pnpm publish -r${names.map((name) => ` --filter ${name}`).join('')}`];
  if (client === 'yarn') return names.map((name) => `yarn workspace ${name} npm publish`);
  if (client === 'bun') return members.map(({ path }) => `bun publish --cwd ${shellWord(path)}`);
  return [`npm publish${names.map((name) => ` -w ${name}`).join('')}`];
}
