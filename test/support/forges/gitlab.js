import { answer, fileOf } from './server.js';

const NOT_FOUND = answer(404, { message: '404 Not Found' });
const UNAUTHORIZED = answer(401, { message: '401 Unauthorized' });
const PROJECT_ID = 42;
const releaseAt = ({ releases }, tag) => releases.find((each) => each.tag === tag);
const linkJson = ({ id, name, url }) => ({ id, name, url });

function releaseJson({ web }, { tag, name, body, assets }) {
  return {
    ...{ tag_name: tag, name, description: body },
    assets: { links: assets.map(linkJson) },
    _links: { self: `${web}/-/releases/${encodeURIComponent(tag)}` },
  };
}

/** A link is an asset with the size and digest of the file that its address gives. */
function assetOf({ packages, apiUrl }, { name, url }) {
  const [packageName, version, fileName] = url.split('/').slice(-3).map(decodeURIComponent);
  const file = packages
    .find((each) => each.name === packageName && each.version === version)
    ?.files.findLast((each) => each.name === fileName);
  return { ...file, name, url, state: file && url.startsWith(apiUrl) ? 'uploaded' : 'dangling' };
}

const areUnique = (links) =>
  ['name', 'url'].every((key) => new Set(links.map((link) => link[key])).size === links.length);

function requestJson({ web }, { number, state, head, base, title, body, fork }) {
  return {
    ...{ id: 9000 + number, iid: number, title, description: body || null },
    state: state === 'open' ? 'opened' : state,
    web_url: `${web}/-/merge_requests/${number}`,
    source_branch: head,
    target_branch: base,
    source_project_id: fork ? PROJECT_ID + 1 : PROJECT_ID,
    target_project_id: PROJECT_ID,
  };
}

function withoutQuickActions({ quickActions }, text) {
  return text?.replace(/^\/[a-z_]+(?: .*)?$\n?/gm, (line) => {
    quickActions.push(line.trim());
    return '';
  });
}

export const gitlab = {
  apiPath: '/api/v4',
  repositoryPath: '/projects/acme%2Fkettle',
  variable: 'GITLAB_TOKEN',
  paging: { parameter: 'per_page', usual: 20, most: 100 },
  refusal({ token, jobToken }, { headers, method, url }) {
    url.pathname = url.pathname.replace(`/projects/${PROJECT_ID}/`, `${gitlab.repositoryPath}/`);
    if (headers['private-token'] === token) return undefined;
    if (headers['job-token'] !== jobToken) return UNAUTHORIZED;
    return method !== 'GET' && url.pathname.includes('/merge_requests') ? UNAUTHORIZED : undefined;
  },
  routes: {
    'GET R/releases/*'(forge, _, tag) {
      const release = releaseAt(forge, tag);
      return release ? answer(200, releaseJson(forge, release)) : NOT_FOUND;
    },
    'POST R/releases'(forge, { json: { tag_name: tag, name, description: body, assets } }) {
      const links = assets?.links ?? [];
      if (!forge.has(`tags/${tag}`)) return answer(422, { message: 'Ref is not specified' });
      if (releaseAt(forge, tag)) return answer(409, { message: 'Release already exists' });
      if (body?.length > 1_000_000) return answer(400, { message: 'Description is too long' });
      if (!areUnique(links)) return answer(400, { message: 'Links have duplicate values' });
      const release = forge.addRelease({
        tag,
        name,
        body,
        assets: links.map((link) => assetOf(forge, link)),
      });
      forge.makeLatest(release);
      return answer(201, releaseJson(forge, release));
    },
    'POST R/releases/*/assets/links'(forge, { json }, tag) {
      const release = releaseAt(forge, tag);
      if (!release) return NOT_FOUND;
      if (!areUnique([...release.assets, json])) return answer(400, { message: ['Name is taken'] });
      return answer(201, linkJson(forge.addAsset(release, assetOf(forge, json))));
    },
    'PUT R/packages/generic/*/*/*'(forge, request, name, version, fileName) {
      if (!/^[\w.+-]+$/.test(name)) return answer(400, { error: 'package_name is invalid' });
      if (!/^(?:\.?[\w+-])+\.?$/.test(version)) return answer(400, { error: 'package_version is invalid' });
      if (!/^(?![~@])[\w.+@~-]+(?<![~@])$/.test(fileName))
        return answer(400, { error: 'file_name is invalid' });
      let found = forge.packages.find((each) => each.name === name && each.version === version);
      if (!found) forge.packages.push((found = { id: forge.nextId(), name, version, files: [] }));
      found.files.push({ name: fileName, ...fileOf(request) });
      return answer(201, { message: '201 Created' });
    },
    'GET R/packages'(forge, request) {
      const { package_name: part = '', package_version: wanted } = Object.fromEntries(
        request.url.searchParams,
      );
      const found = forge.packages
        .filter(({ name, version }) => name.includes(part) && version === (wanted ?? version))
        .map(({ id, name, version }) => ({ id, name, version, package_type: 'generic' }));
      return forge.page(found, request);
    },
    'GET R/packages/*/package_files'(forge, request, id) {
      const files = forge.packages
        .find((each) => each.id === Number(id))
        ?.files.map(({ name, size, sha256 }) => ({ file_name: name, size, file_sha256: sha256 }));
      return files ? forge.page(files, request) : NOT_FOUND;
    },
    'GET R/merge_requests'(forge, request) {
      const query = request.url.searchParams;
      const fits = (each) =>
        ['state', 'source_branch', 'target_branch'].every(
          (key) => each[key] === (query.get(key) ?? each[key]),
        );
      const all = forge.pulls.map((pull) => requestJson(forge, pull));
      return forge.page(all.filter(fits).reverse(), request);
    },
    'POST R/merge_requests'(forge, { json }) {
      const { source_branch: head, target_branch: base, title, description = '' } = json;
      if (!title) return answer(400, { error: 'title is missing' });
      if (!forge.has(`heads/${head}`) || !forge.has(`heads/${base}`))
        return answer(400, { message: ['The branch does not exist'] });
      if (description.length > 1_048_576) return answer(400, { message: ['Description is too long'] });
      if (forge.openPull(head, base)) return answer(409, { message: ['Another open merge request exists'] });
      const body = withoutQuickActions(forge, description);
      return answer(201, requestJson(forge, forge.addPull({ head, base, title, body })));
    },
    'PUT R/merge_requests/*'(forge, { json: { title, description, state_event: event } }, number) {
      const pull = forge.pulls[number - 1];
      if (!pull) return NOT_FOUND;
      if (description?.length > 1_048_576) return answer(400, { message: ['Description is too long'] });
      pull.title = title ?? pull.title;
      pull.body = withoutQuickActions(forge, description) ?? pull.body;
      pull.state = { close: 'closed', reopen: 'open' }[event] ?? pull.state;
      return answer(200, requestJson(forge, pull));
    },
  },
};
