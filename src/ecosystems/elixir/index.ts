import { attempt } from '../../core/text/values.js';
import type { Ecosystem } from '../ecosystem.js';
import { fileReadByMix, mixFile } from './mix.js';

export const elixir: Ecosystem<'elixir'> = {
  formats: [mixFile],
  manifests: [],
  markers: ['mix.exs'],
  discover(folder) {
    const filename = attempt(() => folder.read('mix.exs', fileReadByMix));
    return [filename && folder.has(filename) ? { filename, type: 'plain-text' } : { filename: 'mix.exs' }];
  },
};
