import { repositoryPath, type Http, type PullRequest, type PullRequests } from './api.js';

interface ApiPull {
  number: number;
  html_url: string;
  title: string;
  body: string | null;
  labels?: { name: string }[] | null;
  head: { ref: string; repo?: { full_name?: string } | null };
  base: { ref: string; repo?: { full_name?: string } | null };
}

interface Dialect extends Pick<PullRequests, 'labelScope'> {
  /** Narrows the list where the forge can. */
  filter: (head: string, base: string | undefined) => Record<string, string>;
  /** The fields that make a new request a draft. */
  asDraft: (title: string) => object;
}

/** Pull requests as GitHub and Gitea have them. */
export function pullRequestsOf(
  http: Http,
  repository: string,
  { filter, asDraft, labelScope }: Dialect,
): PullRequests {
  const root = repositoryPath(repository);
  const path = `${root}/pulls`;
  const search = async (head: string, base?: string): Promise<ApiPull | undefined> => {
    const query = new URLSearchParams({ state: 'open', ...filter(head, base) });
    const open = await http.list<ApiPull>(`${path}?${query.toString()}`);
    // Anyone can open one from a branch of the same name in a fork.
    const isOwn = ({ head: from, base: into }: ApiPull): boolean =>
      from.repo !== null &&
      (from.repo?.full_name ?? repository).toLowerCase() ===
        (into.repo?.full_name ?? repository).toLowerCase();
    return open.find((pull) => pull.head.ref === head && (!base || pull.base.ref === base) && isOwn(pull));
  };
  return {
    labelScope,
    find: (head, base) => search(head, base).then((pull) => pull && described(pull)),
    async open(head, base, text, isDraft) {
      const json = { head, base, ...text, ...(isDraft && asDraft(text.title)) };
      return described(await http.send('POST', path, { json, findCreated: () => search(head, base) }));
    },
    update: (number, text) => http.send('PATCH', `${path}/${number}`, { json: text }),
    async label(number, names) {
      const add = (labels: string[]): Promise<{ name: string }[]> =>
        http.send('POST', `${root}/issues/${number}/labels`, { json: { labels } });
      // Gitea passes over a label that the repository lacks.
      const added = (await add(names)).map(({ name }) => name.toLowerCase());
      const unknown = names.filter((name) => !added.includes(name.toLowerCase()));
      for (const name of unknown)
        await http.send('POST', `${root}/labels`, { json: { name, color: 'ededed' } });
      if (unknown.length) await add(unknown);
    },
    close: (number) => http.send('PATCH', `${path}/${number}`, { json: { state: 'closed' } }),
  };
}

function described({ number, html_url: url, title, body, base, labels }: ApiPull): PullRequest {
  return {
    number,
    url,
    title,
    body: body ?? '',
    base: base.ref,
    labels: labels?.map(({ name }) => name) ?? [],
  };
}
