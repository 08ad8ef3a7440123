import type { Folder } from '../../core/formats/format.js';

export const GO_MOD = 'go.mod';

/** The words of each directive of one kind in a go.mod or go.work, whether it stands alone or in a block. */
export function directives(text: string, verb: 'module' | 'require' | 'replace' | 'use'): string[][] {
  return Array.from(text.replace(/\/\/.*/g, '').matchAll(/^[ \t]*(\w+)(?:[ \t]*\(([^)]*)\)|[ \t]+(.+))/gm))
    .flatMap(([, found, block, line]) => (found === verb ? (block ?? line ?? '').split(/[\r\n]/) : []))
    .map((line) => Array.from(line.matchAll(/"([^"]*)"|`([^`]*)`|\S+/g), ([word, a, b]) => a ?? b ?? word))
    .filter((words) => words.length > 0);
}

export function modulePath(folder: Folder): string | undefined {
  return folder.read(GO_MOD, (text) => directives(text, 'module')[0]?.[0]);
}
