import type { Forge } from './forge.js';

export const azure: Forge = {
  title: 'Azure DevOps',
  recognises: ({ hostname, path }) =>
    /(?:^|\.)(?:dev\.azure|visualstudio)\.com$/.test(hostname) || path.includes('/_git/'),
  toWeb: ({ path }) =>
    path.startsWith('v3/')
      ? { hostname: 'dev.azure.com', path: path.slice(3).replace(/[^/]+$/, '_git/$&') }
      : {},
  commit: '{{base}}/commit/{{hash}}',
  compare: '{{base}}/branchCompare?baseVersion=GT{{previousTag}}&targetVersion=GT{{currentTag}}',
  issue: '{{project}}/_workitems/edit/{{id}}',
};
