// Builds a seeded repository of conventional commits with git fast-import.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';

const NOUNS = [
  'lid',
  'spout',
  'handle',
  'whistle',
  'filter',
  'base',
  'cord',
  'gauge',
  'switch',
  'element',
  'seal',
  'hinge',
];
const TYPE_SHARES = { fix: 4, feat: 2, chore: 2, docs: 1, refactor: 1, test: 1, perf: 1 };
const TYPES = Object.entries(TYPE_SHARES).flatMap(([type, share]) => Array(share).fill(type));

/** xorshift32: the same history on every machine. */
function dice(seed) {
  return (sides) => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    seed ^= seed << 5;
    return (seed >>> 0) % sides;
  };
}

/** The last `unreleased` commits have no release. Before them, every `tagEvery`th commit is one. */
export function makeHistory(
  folder,
  { commits, unreleased = 50, tagEvery = 100, packages = 0, changelogSections = 0 },
) {
  const roll = dice(1);
  const phrase = (length) => Array.from({ length }, () => NOUNS[roll(NOUNS.length)]).join(' ');
  const block = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const put = (path, text) => `M 644 inline ${path}\n${block(text)}`;
  const manifest = (path, fields) => put(`${path}package.json`, `${JSON.stringify(fields, null, 2)}\n`);
  const names = Array.from({ length: packages }, (_, index) => `pkg${index}`);

  function change(number) {
    const header = `${TYPES[roll(TYPES.length)]}${roll(3) ? `(${phrase(1)})` : ''}: adjust ${phrase(4)} (#${number})`;
    const body = [
      roll(3) === 0 && `${phrase(10)}\n${phrase(10)}`,
      roll(6) === 0 && `Closes #${roll(number) + 1}`,
      roll(200) === 0 && `BREAKING CHANGE: ${phrase(8)}`,
    ];
    const path = `${packages ? `packages/${names[roll(packages)]}/` : ''}src/${phrase(1)}.txt`;
    return block([header, ...body.filter(Boolean)].join('\n\n')) + put(path, `${number}\n`);
  }

  function release(version, signature) {
    const root = manifest('', {
      name: 'kettle',
      version,
      ...(packages && { private: true, workspaces: ['packages/*'] }),
    });
    // The packages depend on each other in chains of five.
    const members = names.map((name, index) =>
      manifest(`packages/${name}/`, {
        name,
        version,
        dependencies: index % 5 ? { [names[index - 1]]: `^${version}` } : undefined,
      }),
    );
    const tags = (packages ? names.map((name) => `${name}@`) : ['v']).map(
      (prefix) => `tag ${prefix}${version}\nfrom refs/heads/main\ntagger ${signature}\n${block(version)}`,
    );
    return [block(`chore(release): ${version}`), root, ...members, ...tags].join('');
  }

  const oldSection = (_, index) =>
    `## 0.${changelogSections - index}.0\n\n${`* ${phrase(12)}\n`.repeat(10)}\n`;
  const stream = [];
  const lastRelease = commits - unreleased;
  for (let number = 1, minor = 0; number <= commits; number++) {
    const signature = `Author ${number % 20} <author${number % 20}@example.com> ${1_500_000_000 + number * 200} +0000`;
    const releases =
      number === 1 || number === lastRelease || (number < lastRelease && number % tagEvery === 0);
    stream.push(
      `commit refs/heads/main\ncommitter ${signature}\n`,
      releases ? release(`1.${minor++}.0`, signature) : change(number),
    );
  }
  if (changelogSections)
    stream.push(
      put('CHANGELOG.md', `# Changelog\n\n${Array.from({ length: changelogSections }, oldSection).join('')}`),
    );

  mkdirSync(folder, { recursive: true });
  const git = (args, input) => execFileSync('git', args, { cwd: folder, input });
  git(['init', '--quiet', '--initial-branch=main']);
  git(['fast-import', '--quiet'], stream.join(''));
  git(['pack-refs', '--all']);
  git(['checkout', '--quiet', '--force']);
  const config = {
    'remote.origin.url': 'https://github.com/acme/kettle.git',
    'user.name': 'Bench',
    'user.email': 'bench@example.com',
  };
  for (const setting of Object.entries(config)) git(['config', ...setting]);
}

/** A workspace whose release of all packages is merged and pushed, and has no tags yet. Its remote is a folder beside it. */
export function makeMergedRelease(folder, { merged: packages }, tagwright) {
  makeHistory(folder, {
    commits: packages * 40,
    unreleased: packages * 20,
    tagEvery: packages * 5,
    packages,
  });
  const git = (...args) => execFileSync('git', args, { cwd: folder, stdio: 'pipe' });
  git('switch', '--create', 'release');
  execFileSync(tagwright[0], [...tagwright.slice(1), '--workspaces', '--skip.tag'], { cwd: folder });
  git('switch', 'main');
  git('merge', '--no-ff', '--no-edit', 'release');
  git('clone', '--bare', '.', `${folder}.git`);
  git('remote', 'set-url', 'origin', `${folder}.git`);
}
