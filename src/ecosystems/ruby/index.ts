import type { Ecosystem } from '../ecosystem.js';
import { gemVersionFiles } from './discover.js';
import { plainVersionFile, rubyFile } from './manifest.js';
import { compareGemVersions, fromGemVersion } from './spelling.js';

export const ruby: Ecosystem<'ruby' | 'plain-text'> = {
  formats: [rubyFile, plainVersionFile],
  manifests: [],
  markers: ['*.gemspec'],
  discover: gemVersionFiles,
  spelling: { read: fromGemVersion, compare: compareGemVersions },
};
