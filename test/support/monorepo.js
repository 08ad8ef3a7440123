import { project } from './repo.js';

export const pyproject = (name, more = '', version = '1.0.0') =>
  `[project]\nname = "${name}"\nversion = "${version}"\n${more}`;
export const pom = (name, more = '', version = '<version>1.0.0</version>') =>
  `<project><groupId>acme</groupId><artifactId>${name}</artifactId>${version}${more}</project>\n`;
export const named = (tag, name, version) =>
  `<${tag}><groupId>acme</groupId><artifactId>${name}</artifactId><version>${version}</version></${tag}>`;
export const needs = (name, version) => `<dependencies>${named('dependency', name, version)}</dependencies>`;
export const manifest = (name, version, more) => JSON.stringify({ name, version, ...more });
export const tagged = (files, ...tags) => project({ files, tag: null }).tag(...tags);
export const setUp = (repo) => (repo.ok('init', '--yes'), repo.commit('chore: set up'));
export const released = (repo, ...args) => (repo.ok(...args), repo.tagsHere.join(' '));
