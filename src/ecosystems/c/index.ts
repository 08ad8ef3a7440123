import { posix } from 'node:path';
import { attempt } from '../../core/text/values.js';
import type { Ecosystem } from '../ecosystem.js';
import { cmake } from './cmake.js';
import { fileReadByMeson, meson } from './meson.js';
import { vcpkg } from './vcpkg.js';

/** C and C++, where one project often has several build systems. */
export const c: Ecosystem<'cmake' | 'meson' | 'json'> = {
  formats: [cmake, meson, vcpkg],
  manifests: [],
  markers: ['CMakeLists.txt', 'meson.build', 'vcpkg.json'],
  isTop: (folder) =>
    folder.has('vcpkg.json') ||
    ['CMakeLists.txt', 'meson.build'].some((name) =>
      folder.read(name, (text) => /^\s*project\s*\(/im.test(text)),
    ),
  discover(folder) {
    const named = attempt(() => folder.read('meson.build', fileReadByMeson));
    return [
      { filename: 'CMakeLists.txt' },
      named && folder.has(named)
        ? { filename: posix.normalize(named), type: 'plain-text' }
        : { filename: 'meson.build' },
      { filename: 'vcpkg.json' },
    ];
  },
};
