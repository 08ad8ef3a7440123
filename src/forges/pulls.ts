import { repositoryPath, type Http, type PullRequest, type PullRequests } from './api.js';

interface ApiPull {
  number: number;
  html_url: string;
  title: string;
  body: string | null;
  head: { ref: string; repo?: { full_name?: string } | null };
  base: { ref: string; repo?: { full_name?: string } | null };
}

/** Pull requests as GitHub and Gitea have them. `filter` narrows the list where the forge can. */
export function pullsOf(
  http: Http,
  repository: string,
  filter: (head: string, base: string) => Record<string, string>,
): PullRequests {
  const path = `${repositoryPath(repository)}/pulls`;
  const described = ({ number, html_url: url, title, body }: ApiPull): PullRequest => ({
    number,
    url,
    title,
    body: body ?? '',
  });
  const search = async (head: string, base: string): Promise<ApiPull | undefined> => {
    const open = await http.list<ApiPull>(
      `${path}?${new URLSearchParams({ state: 'open', ...filter(head, base) }).toString()}`,
    );
    // Anyone can open one from a branch of the same name in a fork.
    const isOwn = ({ head: from, base: into }: ApiPull): boolean =>
      from.repo !== null &&
      (from.repo?.full_name ?? repository).toLowerCase() ===
        (into.repo?.full_name ?? repository).toLowerCase();
    return open.find((pull) => pull.head.ref === head && pull.base.ref === base && isOwn(pull));
  };
  return {
    find: (head, base) => search(head, base).then((pull) => pull && described(pull)),
    open: (head, base, text) =>
      http
        .send<ApiPull>('POST', path, { json: { head, base, ...text }, look: () => search(head, base) })
        .then(described),
    update: (number, text) => http.send('PATCH', `${path}/${number}`, { json: text }),
    close: (number) => http.send('PATCH', `${path}/${number}`, { json: { state: 'closed' } }),
  };
}
