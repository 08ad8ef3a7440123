import { chunks } from '../../core/text/values.js';
import { oneLine } from '../../core/text/words.js';
import { ApiError, type Http } from '../api.js';
import { byMergeTime, type MergedPull, type Origins } from '../origins.js';

type Nodes<T> = { nodes: (T | null)[] } | null;
type InRepository = { number: number; repository: { id: string } };
type Pull = InRepository & {
  url: string;
  body: string;
  mergedAt: string | null;
  author: { __typename: string; login: string } | null;
  closingIssuesReferences: Nodes<InRepository>;
};
type Answer<T> = { data?: T | null; errors?: { type?: string; message: string; path?: unknown[] }[] };
type Commits = { id: string } & Record<`c${number}`, { associatedPullRequests: Nodes<Pull> } | null>;

const BATCH = 50;
const PULLS = `fragment pulls on Commit { associatedPullRequests(first: 10) { nodes {
  number url body mergedAt repository { id } author { __typename login }
  closingIssuesReferences(first: 25) { nodes { number repository { id } } } } } }`;

export function graphql<T>(http: Http, query: string): Promise<Answer<T>> {
  return http.send('POST', `${http.root.replace(/\/v3$/, '')}/graphql`, { json: { query } });
}

export function githubOrigins(http: Http, repository: string): Origins {
  const [owner, name] = repository.split('/').map((part) => JSON.stringify(part));
  /** GraphQL reports a failure with the status 200. A token that may not read issues still gets the rest. */
  const ask = async <T>(query: string): Promise<T> => {
    const { data, errors } = await graphql<T>(http, query);
    const error = errors?.find(({ path }) => !path?.includes('closingIssuesReferences'));
    if (data && !error) return data;
    const message = `GitHub refused a query: ${oneLine(error?.message ?? 'it gave no data')}`;
    if (error?.type?.startsWith('RATE_LIMIT'))
      throw new ApiError(429, message, 'Run again once the rate limit is over.');
    throw new ApiError(403, message, 'The token needs `contents: read` and `pull-requests: read`.');
  };
  return {
    async pullsOf(_range, wanted, onProgress) {
      const found = new Map<string, MergedPull>();
      for (const [count, batch] of chunks(wanted, BATCH).entries()) {
        onProgress(count * BATCH);
        const fields = batch.map(({ hash }, index) => `c${index}: object(oid: "${hash}") { ...pulls }`);
        const { repository: answer } = await ask<{ repository: Commits }>(
          `{ repository(owner: ${owner}, name: ${name}) { id ${fields.join(' ')} } } ${PULLS}`,
        );
        batch.forEach(({ hash }, index) => {
          const [first] = mergedIn(answer.id, answer[`c${index}`]?.associatedPullRequests).sort(byMergeTime);
          if (first) found.set(hash, first);
        });
      }
      return found;
    },

    // `authorAssociation` can't tell: after the merge, it calls everyone a contributor.
    async firstContributions(pulls) {
      const search = (words: string): string =>
        `search(type: ISSUE, first: 1, query: ${JSON.stringify(`repo:${repository} is:pr${words}`)}) { issueCount }`;
      const first = [];
      for (const batch of chunks(pulls, BATCH)) {
        const fields = batch.map(({ author, mergedAt }, index) => {
          const before = new Date(mergedAt).toISOString().replace('.000', '');
          return `a${index}: ${search(` author:${author} merged:<${before}`)}`;
        });
        // The search finds nothing in a repository that has been renamed, which would make everyone new.
        const counts = await ask<Record<string, { issueCount: number }>>(
          `{ ${fields.join(' ')} all: ${search('')} }`,
        );
        if (counts.all?.issueCount)
          first.push(...batch.filter((_, index) => counts[`a${index}`]?.issueCount === 0));
      }
      return first;
    },
  };
}

/** A fork's commits also have the pull requests of its upstream, whose numbers mean something else here. */
function mergedIn(id: string, pulls: Nodes<Pull> | undefined): MergedPull[] {
  const own = <T extends InRepository>(list: Nodes<T> | undefined): T[] =>
    list?.nodes.filter((node): node is T => node?.repository.id === id) ?? [];
  return own(pulls)
    .filter(({ mergedAt }) => mergedAt)
    .map(({ number, url, body, mergedAt, author, closingIssuesReferences: issues }) => ({
      number,
      url,
      body,
      author: author?.__typename === 'Bot' ? `${author.login}[bot]` : author?.login,
      mergedAt: Date.parse(mergedAt ?? ''),
      closes: issues ? own(issues).map((issue) => issue.number) : undefined,
    }));
}
