export const PACKAGE_JSON = 'package.json';
export const NPMRC = '.npmrc';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';
export const YARNRC_YML = '.yarnrc.yml';
export const LERNA_JSON = 'lerna.json';
