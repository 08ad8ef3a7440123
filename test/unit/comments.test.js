import { expect, test } from 'vitest';
import { asComment, asReleasePage } from '../../src/core/changelog/inert.js';
import { githubApi } from '../../src/forges/github/api.js';
import { gitlabApi } from '../../src/forges/gitlab/api.js';

/** Answers from a table, and notes what is sent. */
function httpWith(answers) {
  const get = async (path) => answers[path.split('?')[0]];
  const sent = [];
  const send = (method, path, { json }) => (sent.push([method, path, json]), get(path));
  return { root: 'https://host/api/v3', get, list: get, send, sent };
}

test('a comment mentions nobody, and keeps its links', () => {
  const text = '@all, a/@org/team, &#64;me, a@b.c, [x](https://host/tag/@s/p@1.0.0)\n/close';
  expect(asComment(text).replaceAll('\u200b', '|')).toBe(
    '@|all, a/@|org/team, &#64;|me, a@b.c, [x](https://host/tag/@s/p@1.0.0)\n|/close',
  );
});

test("a release's page mentions no team, and keeps what people copy", () => {
  const kept = '@sam, @acme/lid@1.0.0, `npm i @x/y`, https://host/package/@x/y\n\n```\n@x/y\n```\n';
  const page = asReleasePage(`* ask @acme/ops, &#64;acme/lid-team, ${kept}`, ['@acme/lid']);
  expect(page.replaceAll('\u200b', '|')).toBe(`* ask @|acme/ops, &#64;|acme/lid-team, ${kept}`);
});

test("GitHub's comments are the viewer's, and its issues are closed ones of this repository", async () => {
  const closed = (number, more) => ({ number, state: 'closed', ...more });
  const http = httpWith({
    'https://host/api/graphql': { data: { viewer: { login: 'app[bot]' } } },
    '/repos/o/r/issues/9/comments': ['app', 'app[bot]'].map((login, id) => ({
      id,
      body: 'M',
      user: { login },
    })),
    '/repos/o/r/issues/1': closed(1),
    '/repos/o/r/issues/2': closed(2),
    '/repos/o/r/issues/3': closed(3),
    '/repos/o/r/issues/4': closed(4, { pull_request: {} }),
    '/repos/o/r/issues/5': closed(5, { state: 'open' }),
  });
  const comments = githubApi.comments(http, 'o/r');
  expect(await comments.own({ kind: 'pull', number: 9 }, 'M')).toEqual([{ id: 1, body: 'M' }]);
  const message = 'Fixes o/r#2, fixes x/y#3, `fixes #3`, closes #4, closes #5';
  expect(await comments.closedBy({ closes: [1] }, [message])).toEqual([1, 2]);
});

test("GitLab numbers issues apart, and lists other projects' too", async () => {
  const issue = (iid, path) => ({ iid, state: 'closed', web_url: `https://host/${path}/-/issues/${iid}` });
  const http = httpWith({
    '/projects/p/merge_requests/1/closes_issues': [issue(1, 'o/r'), issue(2, 'o/r2'), { id: 'J-1' }],
  });
  const comments = gitlabApi.comments(http, 'p');
  expect(await comments.closedBy({ number: 1, url: 'https://host/o/r/-/merge_requests/1' })).toEqual([1]);
  await comments.add({ kind: 'issue', number: 1 }, 'a');
  await comments.edit({ kind: 'pull', number: 1 }, 7, 'b');
  expect(http.sent).toEqual([
    ['POST', '/projects/p/issues/1/notes', { body: 'a' }],
    ['PUT', '/projects/p/merge_requests/1/notes/7', { body: 'b' }],
  ]);
});
