import { misconfigured, ReleaseError } from '../core/errors.js';
import type { ForgeApi } from './api.js';
import type { Address, Environment, Forge } from './forge.js';
import { forgejoApi } from './gitea/api.js';
import { findCi, FORGE_NAMES, FORGES, type ForgeName } from './index.js';
import { findSite } from './site.js';

export const TOKEN_VARIABLES = [
  'GH_ENTERPRISE_TOKEN',
  'GH_TOKEN',
  'GITHUB_TOKEN',
  'GITLAB_TOKEN',
  'CI_JOB_TOKEN',
  'GITEA_TOKEN',
  'FORGEJO_TOKEN',
];

export interface Connection {
  api: ForgeApi;
  forge: Forge;
  root: string;
  /** Such as `owner/name`. */
  repository: string;
  /** The repository's page, where it is known. */
  web: string | undefined;
  token: string;
  variable: string;
}

/** All that says where the repository is hosted. */
export interface Hosting {
  forge?: ForgeName | undefined;
  apiUrl?: string | undefined;
  /** Where the tags are pushed. A fork's manifest names another repository, so these come first. */
  remoteUrls: readonly string[];
  manifestUrl: string | undefined;
}

interface Location {
  kind: ForgeName;
  api: ForgeApi | undefined;
  /** The remote's address. */
  pushed: Address | undefined;
  /** The remote's address, or else the manifest's. */
  address: Address | undefined;
  /** The user's `apiUrl`. */
  given: string | undefined;
}

/** Which forge the repository is on, and where. */
function locate({ forge: named, apiUrl, remoteUrls, manifestUrl = '' }: Hosting, env: Environment): Location {
  const pushed = findSite(remoteUrls, named).address;
  const address = pushed ?? findSite([manifestUrl], named).address;
  const hostname = hostnameOf(address?.host);
  const ci = findCi(env);
  const kindWhere = (fits: (api: ForgeApi) => unknown): ForgeName | undefined =>
    FORGE_NAMES.find((name) => FORGES[name].api && fits(FORGES[name].api));
  const given = apiUrl?.replace(/\/+$/, '');
  const recognised = FORGE_NAMES.find((name) =>
    FORGES[name].recognises({ hostname, path: '', sshPort: undefined }),
  );
  const kind =
    named ??
    kindWhere(({ apiPath }) => given?.endsWith(apiPath)) ??
    kindWhere(({ apiHosts }) => apiHosts?.test(hostnameOf(given))) ??
    kindWhere(({ publicApis }) => pushed && Object.hasOwn(publicApis, hostname)) ??
    ci?.forge ??
    recognised ??
    'github';
  const isForgejo = /forgejo|codeberg/.test(`${hostname} ${hostnameOf(given)}`) || env.FORGEJO_ACTIONS;
  const api = kind === 'gitea' && isForgejo ? forgejoApi : FORGES[kind].api;
  return { kind, api, pushed, address, given };
}

/** The name that people know the forge by. It takes no token to tell. */
export function forgeTitle(hosting: Hosting, env: Environment): string {
  const { kind, api } = locate(hosting, env);
  return api?.title ?? FORGES[kind].title ?? kind;
}

/** Chooses the API and its token. A token goes only to `apiUrl`, the CI's own API or a public one, never to an address guessed from a host. */
export function connectionFor(hosting: Hosting, env: Environment): Connection {
  const { kind, api, pushed, address, given } = locate(hosting, env);
  const hostname = hostnameOf(address?.host);
  const ci = findCi(env);
  if (!api)
    throw misconfigured(
      `Hosted releases and pull requests are made on GitHub, GitLab, Gitea and Forgejo, and not on ${forgeTitle(hosting, env)}.`,
      'Publish with a command of your own under `targets`.',
    );

  const publicApi = Object.hasOwn(api.publicApis, hostname) ? api.publicApis[hostname] : undefined;
  const path = address && `${address.owner}/${address.repository}`;
  // The CI's own server may go by a second name, as for ssh. Then the repository is the one that is built.
  const isBuilt = `/${path}`.toLowerCase().endsWith(`/${ci?.repository}`.toLowerCase());
  const isElsewhere =
    pushed && ci?.serverUrl && hostnameOf(ci.serverUrl) !== hostname && (publicApi || !isBuilt);
  const ownCi = ci?.forge === kind && !isElsewhere ? ci : undefined;
  const root = given ?? ownCi?.apiUrl?.replace(/\/+$/, '') ?? publicApi;
  if (!root) {
    const where = address
      ? `${hostname} is not a known public forge, so no token is sent to it`
      : 'The repository has no address on a forge';
    // Any unknown host counts as GitHub's, which is only a guess.
    const kinds = hosting.forge || kind !== 'github' || hostname.includes('github') ? [kind] : FORGE_NAMES;
    const choices = kinds
      .flatMap((name) => FORGES[name].api ?? [])
      .map(({ apiPath, title }) => `"${address?.host ?? 'https://HOST'}${apiPath}" for ${title}`);
    throw misconfigured(`${where}.`, `Set apiUrl, such as ${choices.join(', or ')}.`);
  }
  if (!isSafeForTokens(root))
    throw misconfigured(
      'The address of the API must start with https:// and hold no password. Plain http:// is for 127.0.0.1 only.',
      'Correct apiUrl.',
    );

  const fromCi = pushed ? undefined : ownCi?.repository;
  // A server may live in a folder of its host.
  const folder = root.endsWith(api.apiPath) ? new URL(root).pathname.slice(1, 1 - api.apiPath.length) : '';
  const isInFolder = path?.startsWith(folder) && path.includes('/', folder.length);
  const repository = fromCi ?? (isInFolder ? path?.slice(folder.length) : path);
  if (!repository)
    throw misconfigured(
      `Neither the remote nor package.json says which repository of ${api.title} this is.`,
      "Give the remote the repository's address, or set `repository` in package.json.",
    );

  const isOwnCi = ownCi !== undefined && root === ownCi.apiUrl?.replace(/\/+$/, '');
  const isOwnServer = !api.apiHosts?.test(hostnameOf(root));
  const variables = api
    .tokens({ isOwnCi, isOwnServer, isOtherCi: ci?.forge === 'gitea' && kind !== 'gitea' })
    .filter((name) => name !== 'CI_JOB_TOKEN' || !isElsewhere);
  const variable = variables.find((name) => env[name]?.trim());
  if (!variable)
    throw new ReleaseError('NO_TOKEN', `There is no token for ${api.title}.`, {
      hint: `Set ${variables.join(' or ')} in the environment.`,
    });
  const web =
    fromCi && ownCi?.serverUrl ? `${ownCi.serverUrl}/${fromCi}` : address && `${address.host}/${path}`;
  return { api, forge: FORGES[kind], root, repository, web, variable, token: env[variable]?.trim() ?? '' };
}

export function isSafeForTokens(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { username, password, protocol } = new URL(address);
  return !username && !password && (protocol === 'https:' || (protocol === 'http:' && isLoopback(address)));
}

export function isLoopback(address: string | undefined): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostnameOf(address));
}

function hostnameOf(address = ''): string {
  return URL.canParse(address) ? new URL(address).hostname : '';
}
