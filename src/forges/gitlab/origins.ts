import type { Http } from '../api.js';
import {
  byMergeTime,
  byTips,
  earliestMerge,
  firstInLists,
  MOST_PAGES,
  type Origins,
  type PullWithTip,
} from '../origins.js';

interface MergeRequest {
  iid: number;
  web_url: string;
  description: string | null;
  state: string;
  merged_at: string | null;
  author: { username: string } | null;
  sha: string;
  merge_commit_sha: string | null;
  squash_commit_sha: string | null;
}

export function gitlabOrigins(http: Http, base: string): Origins {
  const list = `${base}/merge_requests?state=merged&per_page=100`;
  return {
    async pullsOf(range, wanted, onProgress) {
      onProgress(0);
      const since = new Date(earliestMerge(wanted)).toISOString();
      const found = byTips(range, merged(await http.list(`${list}&updated_after=${since}`, MOST_PAGES)));
      // After a fast-forward, the list names only the last commit.
      for (const [done, { hash }] of wanted.entries()) {
        if (found.has(hash)) continue;
        onProgress(done);
        const path = `${base}/repository/commits/${hash}/merge_requests`;
        const [first] = merged(await http.get(path)).sort(byMergeTime);
        if (first) found.set(hash, first);
      }
      return found;
    },
    firstContributions: (pulls) =>
      firstInLists(pulls, async (author) =>
        merged(await http.list(`${list}&sort=asc&author_username=${encodeURIComponent(author)}`, 1)),
      ),
  };
}

function merged(requests: MergeRequest[] = []): PullWithTip[] {
  return requests
    .filter(({ state }) => state === 'merged')
    .map((request) => ({
      number: request.iid,
      url: request.web_url,
      body: request.description ?? '',
      author: request.author?.username,
      mergedAt: Date.parse(request.merged_at ?? '') || 0,
      tip: request.merge_commit_sha ?? request.squash_commit_sha ?? request.sha,
    }));
}
