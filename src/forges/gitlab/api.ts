import {
  isDenied,
  type Asset,
  type Comments,
  type ForgeApi,
  type Http,
  type PullRequest,
  type PullRequests,
  type Releases,
  type Thread,
  type WantedRelease,
} from '../api.js';
import { commentsBy } from '../comments.js';
import { gitlabOrigins } from './origins.js';

interface GitLabRelease {
  assets?: { links?: { name: string }[] };
  _links?: { self?: string };
}

type GenericPackage = { id: number; name: string; version: string };
type PackageFile = { file_name: string; file_sha256?: string };

interface MergeRequest {
  iid: number;
  web_url: string;
  title: string;
  description: string | null;
  labels?: string[];
  source_branch: string;
  target_branch: string;
  source_project_id?: number;
  target_project_id?: number;
}

export const gitlabApi: ForgeApi = {
  title: 'GitLab',
  publicApis: { 'gitlab.com': 'https://gitlab.com/api/v4' },
  apiPath: '/api/v4',
  tokens: () => ['GITLAB_TOKEN', 'CI_JOB_TOKEN'],
  permissions: 'A token needs the scope `api`. The job token can make releases, but no merge requests.',
  readScope: 'the scope `read_api`',
  headers: (token, variable) => ({ [variable === 'CI_JOB_TOKEN' ? 'job-token' : 'private-token']: token }),
  longestRelease: 1_000_000,
  longestRequest: 1_000_000,
  hasDrafts: false,
  comments: (http, repository) => notes(http, projectPath(repository)),
  assetName: (name) => name.replace(/[^\w.+~-]+|^~|~$/g, '_'),
  releases: (http, repository) => gitlabReleases(http, projectPath(repository)),
  origins: (http, repository) => gitlabOrigins(http, projectPath(repository)),
  pullRequests: (http, repository) => mergeRequests(http, `${projectPath(repository)}/merge_requests`),
};

function projectPath(repository: string): string {
  return `/projects/${encodeURIComponent(repository)}`;
}

/** There are no drafts. The assets go into the package registry first, and the release is made with its links. */
function gitlabReleases(http: Http, base: string): Releases {
  const pathOf = (tag: string): string => `${base}/releases/${encodeURIComponent(tag)}`;
  const releaseOf = (tag: string): Promise<GitLabRelease | undefined> => http.get(pathOf(tag));
  const linksOf = (release: GitLabRelease | undefined): string[] =>
    release?.assets?.links?.map(({ name }) => name) ?? [];
  return {
    async find(tag) {
      const release = await releaseOf(tag);
      return release && { url: release._links?.self, isDraft: false, assets: linksOf(release) };
    },

    async finish(wanted) {
      const { tag, body } = wanted;
      const release = await releaseOf(tag);
      const links = [];
      for (const file of wanted.assets.filter(({ name }) => !linksOf(release).includes(name)))
        links.push({
          name: file.name,
          url: await storeAsset(http, base, wanted, file),
          link_type: 'package',
        });
      const json = { tag_name: tag, name: tag, description: body, assets: { links } };
      if (!release) {
        const made = await http.send('POST', `${base}/releases`, { json, findCreated: () => releaseOf(tag) });
        return { url: made._links?.self };
      }
      for (const link of links)
        await http.send('POST', `${pathOf(tag)}/assets/links`, {
          json: link,
          findCreated: async () => linksOf(await releaseOf(tag)).find((name) => name === link.name),
        });
      return { url: release._links?.self };
    },
  };
}

/** Uploads a file unless the registry has it, since a second upload would be kept beside the first. Resolves to its address. */
async function storeAsset(http: Http, base: string, wanted: WantedRelease, file: Asset): Promise<string> {
  const name = wanted.name.replace(/^@/, '').replace(/[^\w.-]+/g, '-');
  const { version } = wanted;
  // Where the token may not list packages, the file is uploaded again.
  const list = <T>(path: string): Promise<T[]> =>
    http.list<T>(`${base}/packages${path}`).catch(emptyIfDenied);
  const findCreated = async (): Promise<object | undefined> => {
    const query = { package_type: 'generic', package_name: name, package_version: version };
    const packages = await list<GenericPackage>(`?${new URLSearchParams(query).toString()}`);
    const id = packages.find((each) => each.name === name && each.version === version)?.id;
    const files = id === undefined ? [] : await list<PackageFile>(`/${id}/package_files?per_page=100`);
    const newest = files.findLast((each) => each.file_name === file.name);
    return newest && newest.file_sha256 === (await file.sha256()) ? newest : undefined;
  };
  const path = `${base}/packages/generic/${[name, version, file.name].map(encodeURIComponent).join('/')}`;
  if (!(await findCreated())) await http.send('PUT', path, { file, findCreated });
  return http.root + path;
}

function emptyIfDenied(error: unknown): never[] {
  if (isDenied(error)) return [];
  throw error;
}

function mergeRequests(http: Http, path: string): PullRequests {
  const described = ({ iid, web_url: url, title, description, ...more }: MergeRequest): PullRequest => ({
    number: iid,
    url,
    title,
    body: description ?? '',
    base: more.target_branch,
    labels: more.labels ?? [],
  });
  const search = async (head: string, base?: string): Promise<MergeRequest | undefined> => {
    const query = { state: 'opened', source_branch: head, ...(base && { target_branch: base }) };
    return (await http.list<MergeRequest>(`${path}?${new URLSearchParams(query).toString()}`)).find(
      (each) =>
        each.source_branch === head &&
        (!base || each.target_branch === base) &&
        each.source_project_id === each.target_project_id,
    );
  };
  return {
    labelScope: 'the scope `api`',
    find: (head, base) => search(head, base).then((found) => found && described(found)),
    async open(head, base, { title: own, body }, isDraft) {
      const title = isDraft ? `Draft: ${own}` : own;
      const branches = { source_branch: head, target_branch: base };
      const json = { ...branches, title, description: body, remove_source_branch: true };
      return described(await http.send('POST', path, { json, findCreated: () => search(head, base) }));
    },
    update: (number, { title, body }) =>
      http.send('PUT', `${path}/${number}`, { json: { title, description: body } }),
    label: (number, names) => http.send('PUT', `${path}/${number}`, { json: { add_labels: names.join() } }),
    close: (number) => http.send('PUT', `${path}/${number}`, { json: { state_event: 'close' } }),
  };
}

/** GitLab calls comments notes. */
function notes(http: Http, project: string): Comments {
  const path = ({ kind, number }: Thread): string =>
    `${project}/${kind === 'pull' ? 'merge_requests' : 'issues'}/${number}/notes`;
  return commentsBy(http, {
    path,
    permissions: "Comments need a GITLAB_TOKEN with the scope `api`; the job token can't write them.",
    // gitlab.com takes 60 notes a minute.
    pause: 1000,
    viewer: () => http.get('/user'),
    edit: (thread, id, body) => http.send('PUT', `${path(thread)}/${id}`, { json: { body } }),
    async closedBy({ number, url }) {
      type Issue = { iid: number; state?: string; web_url?: string };
      const issues = await http.list<Issue>(`${project}/merge_requests/${number}/closes_issues?per_page=100`);
      // The list also has the issues of other projects and trackers.
      const own = `${url.split('/-/')[0]}/-/`;
      return issues
        .filter((each) => each.state === 'closed' && each.web_url?.startsWith(own))
        .map(({ iid }) => iid);
    },
  });
}
