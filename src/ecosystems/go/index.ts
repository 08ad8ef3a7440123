import type { Ecosystem } from '../ecosystem.js';
import { majorsOf, majorSuffixRule } from './major-suffix.js';
import { goWorkspace } from './workspace.js';

/** A module's version is its tag. */
export const go: Ecosystem<never> = {
  manifests: [],
  markers: ['go.mod', 'go.work'],
  releaseRule: majorSuffixRule,
  majors: majorsOf,
  workspace: goWorkspace,
};
