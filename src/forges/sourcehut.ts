import type { Forge } from './forge.js';

export const sourcehut: Forge = {
  recognises: ({ hostname }) => /(?:^|\.)sr\.ht$/.test(hostname),
  commit: '{{base}}/commit/{{hash}}',
  compare: '{{base}}/log/{{currentTag}}',
};
