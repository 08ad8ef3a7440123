import { toArray } from '../../core/text/values.js';
import type { Repository } from './repository.js';
import { queryGit, queryList } from './run.js';

export interface GitConfig {
  remotes: string[];
  /** The addresses that the repository may have on the web, the likeliest first. */
  remoteUrls: string[];
  /** The refspecs that a plain `git push` uses, by remote. */
  pushRefspecs: Map<string, string[]>;
  /** The remotes and upstreams that are set for each branch, by its short name. */
  tracking: Map<string, string[]>;
  /** A few settings, by their keys in lower case. */
  values: Map<string, string>;
  hasIdentity: boolean;
}

const WANTED = String.raw`^(remote\..*\.(url|push)|branch\..*\.(remote|pushremote|merge)|remote\.pushdefault|push\.default|url\..*\.insteadof|user\.(name|email)|core\.(autocrlf|eol)|(tag|commit)\.(gpgsign|forcesignannotated))$`;

export async function readGitConfig({ root }: Repository): Promise<GitConfig> {
  const values = new Map<string, string>();
  const urls = new Map<string, string>();
  const pushRefspecs = new Map<string, string[]>();
  const tracking = new Map<string, string[]>();
  for (const entry of await queryList(root, ['config', '-z', '--get-regexp', WANTED], { accept: [1] })) {
    const [key = '', value = 'true'] = entry.split('\n');
    const [, section, name, setting] = /^(remote|branch)\.(.*)\.(\w+)$/.exec(key) ?? [];
    const lists = section === 'branch' ? tracking : pushRefspecs;
    if (name === undefined) values.set(key, value);
    else if (setting !== 'url') lists.set(name, [...(lists.get(name) ?? []), value]);
    else if (!urls.has(name)) urls.set(name, value);
  }
  const remotes = [...urls.keys()];
  const main = defaultRemote(remotes);
  const isRewritten = main !== undefined && [...values.keys()].some((key) => key.startsWith('url.'));
  // The rewritten address may be a local mirror, with no pages to link to.
  const rewritten = isRewritten ? await queryList(root, ['remote', 'get-url', '--', main]) : [];
  const configured = Boolean(values.get('user.name') && values.get('user.email'));
  return {
    remotes,
    remoteUrls: [...rewritten, ...toArray(urls.get(main ?? ''))],
    pushRefspecs,
    tracking,
    values,
    hasIdentity: configured || (await findsIdentity(root)),
  };
}

export function defaultRemote(remotes: readonly string[]): string | undefined {
  return remotes.length === 1 ? remotes[0] : remotes.find((name) => name === 'origin');
}

export function isTrue(value: string | undefined): boolean {
  return /^(?:true|yes|on|[1-9]\d*)$/i.test(value ?? '');
}

/** Git also takes an identity from the environment and from the system's accounts. */
async function findsIdentity(root: string): Promise<boolean> {
  const names = ['GIT_AUTHOR_IDENT', 'GIT_COMMITTER_IDENT'];
  const answers = await Promise.all(names.map((name) => queryGit(root, ['var', name], { accept: [128] })));
  return answers.every(({ status }) => status === 0);
}
