import { ApiError, repositoryPath, type Comments, type Http, type Thread } from './api.js';

export type User = { login?: string; username?: string } | null | undefined;
type ApiComment = { id: number; body?: string; user?: User; author?: User };

/** The words that close an issue on GitHub and Gitea. Code and hidden text are matched only so that the search passes over them. */
const CLOSES =
  /`[^`]*`|<!--[^>]*>|\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +([\w.-]+\/[\w.-]+)?#(\d+)\b/gi;

interface Routes extends Pick<Comments, 'permissions' | 'edit' | 'closedBy'> {
  path(thread: Thread): string;
  /** Whose token it is. */
  viewer(): Promise<User>;
  /** The milliseconds to wait between two new comments. */
  pause?: number;
}

export function commentsBy(http: Http, routes: Routes): Comments {
  const nameOf = (user: User): string | undefined => user?.login ?? user?.username;
  let viewer: Promise<User> | undefined;
  const own: Comments['own'] = async (thread, marker) => {
    const all = await http.list<ApiComment>(`${routes.path(thread)}?per_page=100`);
    const marked = all.filter(({ body }) => body?.startsWith(marker));
    const name = marked.length ? nameOf(await (viewer ??= routes.viewer())) : undefined;
    return marked
      .filter(({ user, author }) => name !== undefined && nameOf(user ?? author) === name)
      .map(({ id, body = '' }) => ({ id, body }));
  };
  let added = 0;
  const add: Comments['add'] = async (thread, body) => {
    if (routes.pause && added++ > 0) await http.wait(routes.pause);
    const findCreated = async (): Promise<unknown> => (await own(thread, body.split('\n')[0] ?? ''))[0];
    return http.send('POST', routes.path(thread), { json: { body }, findCreated });
  };
  return { ...routes, own, add };
}

/** GitHub and Gitea comment on a pull request as on an issue. */
export function issueRoutes(http: Http, repository: string): Pick<Routes, 'path' | 'edit' | 'closedBy'> {
  const issues = `${repositoryPath(repository)}/issues`;
  return {
    path: ({ number }) => `${issues}/${number}/comments`,
    edit: (_, id, body) => http.send('PATCH', `${issues}/comments/${id}`, { json: { body } }),
    async closedBy({ closes, body }, messages) {
      const named = [...(closes ? [] : [body]), ...messages]
        .flatMap((text) => [...text.matchAll(CLOSES)])
        .filter(
          ([, where = repository, number]) => number && where.toLowerCase() === repository.toLowerCase(),
        )
        .map((match) => Number(match[2]));
      const closed = [];
      for (const number of new Set([...(closes ?? []), ...named])) {
        const issue = await http
          .get<{ number: number; state: string; pull_request?: unknown }>(`${issues}/${number}`)
          .catch((error: unknown) => {
            if (!(error instanceof ApiError && error.status === 410)) throw error;
          });
        // An issue that was moved answers from its new repository.
        if (issue?.number === number && issue.state === 'closed' && !issue.pull_request) closed.push(number);
      }
      return closed;
    },
  };
}
