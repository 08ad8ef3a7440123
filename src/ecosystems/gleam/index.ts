import type { Format } from '../../core/formats/format.js';
import { tomlString } from '../../core/formats/syntax/toml.js';
import { toml } from '../../core/formats/toml.js';
import type { Ecosystem } from '../ecosystem.js';
import { forHex } from '../elixir/mix.js';

const gleamToml: Format<'toml'> = {
  ...toml,
  matches: (name) => name === 'gleam.toml',
  locate: (text, file) => forHex(toml.locate(text, { ...file, key: file.key ?? 'version' })),
  describe: (text) => ({ name: tomlString(text, 'name') }),
};

export const gleam: Ecosystem<'toml'> = {
  formats: [gleamToml],
  manifests: [],
  markers: ['gleam.toml'],
  discover: () => [{ filename: 'gleam.toml' }],
};
