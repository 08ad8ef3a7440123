import { shellWord } from '../../core/text/shell.js';
import { attempt, groupBy } from '../../core/text/values.js';
import type { Publishing } from '../ecosystem.js';
import { distTagFor } from './dist-tag.js';
import { managerOf, type NodeManager } from './members.js';

const COMMANDS: Record<NodeManager, string> = {
  npm: 'npm publish',
  pnpm: 'pnpm publish',
  yarn: 'yarn npm publish',
  'yarn-1': 'yarn publish',
  bun: 'bun publish',
};

export const npmPublishing: Publishing = {
  manifest: 'package.json',
  client: (folders) => folders.map((folder) => attempt(() => managerOf(folder))).find(Boolean) ?? 'npm',
  commands: (client, packages, own) =>
    [...groupBy(packages, ({ version, isHighest }) => distTagFor(version, isHighest))].flatMap(
      ([tag, group]) => {
        const members = group.flatMap(({ member }) => member ?? []);
        const ofRoot =
          own !== undefined || members.length < group.length ? [own ?? COMMANDS[client as NodeManager]] : [];
        const commands = [
          ...(own === undefined && members.length ? forMembers(client as NodeManager, members) : []),
          ...ofRoot,
        ];
        return commands.map((command) => command + (tag === 'latest' ? '' : ` --tag ${shellWord(tag)}`));
      },
    ),
};

function forMembers(client: NodeManager, members: readonly { name: string; path: string }[]): string[] {
  const names = members.map(({ name }) => shellWord(name));
  if (client === 'pnpm') return [`pnpm publish -r${names.map((name) => ` --filter ${name}`).join('')}`];
  if (client === 'yarn') return names.map((name) => `yarn workspace ${name} npm publish`);
  if (client === 'bun') return members.map(({ path }) => `bun publish --cwd ${shellWord(path)}`);
  return [`npm publish${names.map((name) => ` -w ${name}`).join('')}`];
}
