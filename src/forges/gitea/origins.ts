import type { RawCommit } from '../../core/commits/types.js';
import type { Http } from '../api.js';
import {
  byTips,
  earliestMerge,
  firstInLists,
  MOST_PAGES,
  type Origins,
  type PullWithTip,
} from '../origins.js';

interface Pull {
  number: number;
  html_url: string;
  body: string | null;
  user: { id: number; login: string } | null;
  updated_at: string;
  merged_at: string | null;
  merge_commit_sha: string | null;
}

type PullCommit = { commit: { message: string; author: { date: string } } };

/** Gitea knows a merged pull request only by its last commit. */
export function giteaOrigins(http: Http, base: string): Origins {
  const list = `${base}/pulls?state=closed&limit=50`;
  const recent = async (
    commits: readonly RawCommit[],
    onProgress: (done: number) => void,
  ): Promise<Pull[]> => {
    const pulls: Pull[] = [];
    for (let page = 1; page <= MOST_PAGES; page++) {
      const more = await http.list<Pull>(`${list}&sort=recentupdate&page=${page}`, 1);
      pulls.push(...more);
      const last = more.at(-1);
      if (!last || Date.parse(last.updated_at) < earliestMerge(commits)) return pulls;
    }
    const found = byTips(commits, merged(pulls));
    for (const [done, { hash }] of commits.entries()) {
      onProgress(done);
      const pull = found.has(hash) ? undefined : await http.get<Pull>(`${base}/commits/${hash}/pull`);
      if (pull) pulls.push(pull);
    }
    return pulls;
  };
  return {
    async pullsOf(commits, _wanted, onProgress) {
      onProgress(0);
      const found = byTips(commits, merged(await recent(commits, onProgress)));
      const byHash = new Map(commits.map((commit) => [commit.hash, commit]));
      const unexplainedParent = ({ parents: [parent = '', second] }: RawCommit): RawCommit | undefined =>
        second || found.has(parent) ? undefined : byHash.get(parent);
      // A rebase leaves more commits below the last one. They have new hashes, but their old subjects and dates.
      for (const [done, tip] of commits.entries()) {
        const pull = found.get(tip.hash);
        if (pull?.tip !== tip.hash || !unexplainedParent(tip)) continue;
        onProgress(done);
        const path = `${base}/pulls/${pull.number}/commits?limit=50&files=false&verification=false`;
        const own = await http.list<PullCommit>(path, MOST_PAGES);
        const isOwn = ({ message, authored }: RawCommit): boolean =>
          own.some(
            ({ commit }) =>
              commit.message.split('\n')[0] === message.split('\n')[0] &&
              (authored === undefined || Date.parse(commit.author.date) === authored * 1000),
          );
        for (let below = unexplainedParent(tip); below && isOwn(below); below = unexplainedParent(below))
          found.set(below.hash, pull);
      }
      return found;
    },
    firstContributions: (pulls) =>
      firstInLists(pulls, async (author) =>
        merged(await http.list(`${list}&sort=oldest&poster=${encodeURIComponent(author)}`, 1)),
      ),
  };
}

function merged(pulls: readonly Pull[]): PullWithTip[] {
  return pulls
    .filter((pull) => pull.merged_at)
    .map(({ number, html_url: url, body, user, merged_at: time, merge_commit_sha: tip }) => ({
      number,
      url,
      body: body ?? '',
      // The ghost of a deleted account and the Actions user have negative ids.
      author: user && user.id > 0 ? user.login : undefined,
      mergedAt: Date.parse(time ?? ''),
      tip: tip ?? '',
    }));
}
