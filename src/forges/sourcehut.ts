import type { Forge } from './forge.js';

export const sourcehut: Forge = {
  title: 'SourceHut',
  recognises: ({ hostname }) => /(?:^|\.)sr\.ht$/.test(hostname),
  commit: '{{base}}/commit/{{hash}}',
  compare: '{{base}}/log/{{currentTag}}',
};
