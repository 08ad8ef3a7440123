import type { Format } from '../../core/formats/format.js';
import { holdingOnly } from '../../core/formats/locate.js';
import { yaml } from '../../core/formats/yaml.js';
import { isStrictSemver } from '../../core/versioning/semver.js';
import type { Ecosystem } from '../ecosystem.js';

export const CHART = 'Chart.yaml';
const RULE = 'Helm takes up to three numbers, and no leading zero in a number of the prerelease.';

const chart: Format<'yaml'> = {
  ...yaml,
  matches: (name) => name === CHART,
  locate(text, file) {
    const located = yaml.locate(text, file);
    // `appVersion` is free text.
    return (file.key ?? 'version') === 'version' ? holdingOnly(located, fitsHelm, RULE) : located;
  },
};

export const helm: Ecosystem<'yaml'> = { formats: [chart], manifests: [CHART] };

/** Helm fills in missing numbers and lets their leading zeros pass, but is strict about the rest. */
function fitsHelm(version: string): boolean {
  return isStrictSemver(version.replace(/^\d+(?:\.\d+){0,2}/, '0.0.0'));
}
