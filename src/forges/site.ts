import type { Address, Forge, Remote } from './forge.js';
import { FORGES, type ForgeName } from './index.js';

export interface Site {
  forge: Forge;
  /** Undefined when the repository has no web address. */
  address: Address | undefined;
}

const SHORTHAND_HOSTS: Record<string, string> = {
  github: 'github.com',
  gitlab: 'gitlab.com',
  bitbucket: 'bitbucket.org',
  sourcehut: 'git.sr.ht',
};

const PUBLIC_HOSTS = [...Object.values(SHORTHAND_HOSTS), 'codeberg.org', 'gitea.com', 'ssh.dev.azure.com'];

/** People pick an ssh key with an alias such as `gitlab.com-work`, `work.github.com` or `github-work`. */
function withoutSshAlias(hostname: string): string {
  const isAliasOf = (host: string): boolean => {
    const name = hostname.includes('.') ? host : host.replace(/\.\w+$/, '');
    const isSuffixed = hostname.startsWith(name) && /^(?:[-_][\w-]+)?$/.test(hostname.slice(name.length));
    // A bare `gitlab` or `gitea` may well be a company's own server.
    return (isSuffixed && !['gitlab', 'gitea'].includes(hostname)) || hostname.endsWith(`.${host}`);
  };
  return PUBLIC_HOSTS.find(isAliasOf) ?? hostname;
}

/** Expands package.json's short forms, `owner/name` and `gitlab:owner/name`. */
export function expandShorthand(repository: string): string {
  const [, kind = 'github', path] =
    /^(?:([a-z]+):)?([\w~][\w.-]*(?:\/[\w.-]+)+)(?:#.*)?$/.exec(repository) ?? [];
  if (!path || !Object.hasOwn(SHORTHAND_HOSTS, kind)) return repository;
  return /^[^/]+\.[a-z]+\/.+\//.test(path) ? `https://${path}` : `https://${SHORTHAND_HOSTS[kind]}/${path}`;
}

/** The forge and web address of the first of `urls` that has one. */
export function findSite(urls: readonly string[], forgeName?: ForgeName): Site {
  for (const url of urls) {
    const parsed = parseRemote(url.trim());
    if (!parsed) continue;
    const { remote, protocol, port } = parsed;
    const forge = forgeName
      ? FORGES[forgeName]
      : (Object.values(FORGES).find((each) => each.recognises(remote)) ?? FORGES.github);
    const { hostname, path } = { ...remote, ...forge.toWeb?.(remote) };
    const cut = path.lastIndexOf('/');
    const host = `${protocol}//${hostname}${port ? `:${port}` : ''}`;
    const address = { host, owner: path.slice(0, Math.max(cut, 0)), repository: path.slice(cut + 1) };
    return { forge, address };
  }
  return { forge: FORGES[forgeName ?? 'github'], address: undefined };
}

function parseRemote(text: string): { remote: Remote; protocol: string; port: string } | undefined {
  // `host:path` is ssh. A single letter is a Windows drive, and a bare word an alias that only git can expand.
  const scp =
    /^(?:(?:git\+)?ssh:\/\/(?=[^/]*:[^\d/]))?(?:[^/]*@([^/:@]+)|([^/:@]+\.[^/:@]+)):(?!\/\/)(.+)$/.exec(text);
  const spelled = scp ? `ssh://${scp[1] ?? scp[2]}/${scp[3]}` : text.replace(/^git\+/, '');
  if (!URL.canParse(spelled)) return undefined;
  const url = new URL(spelled);
  const web = url.protocol === 'https:' || url.protocol === 'http:';
  const path = url.pathname
    .split('/')
    .filter(Boolean)
    .join('/')
    .replace(/\.git$/, '');
  if (!(web || url.protocol === 'ssh:' || url.protocol === 'git:') || !url.hostname || !path)
    return undefined;
  const hostname = url.hostname.toLowerCase();
  return {
    remote: {
      hostname: web ? hostname : withoutSshAlias(hostname),
      sshPort: web ? undefined : url.port,
      path,
    },
    protocol: web ? url.protocol : 'https:',
    port: web ? url.port : '',
  };
}
