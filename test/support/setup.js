// Keeps the tests apart from the machine's git config and environment, and makes property tests repeatable.
import { devNull } from 'node:os';
import fc from 'fast-check';

for (const name of Object.keys(process.env)) {
  if (
    /^(GIT_|GITHUB_|npm_(package|lifecycle)|SOURCE_DATE_EPOCH$|FORCE_COLOR$|EMAIL$|EDITOR$|VISUAL$)/.test(
      name,
    )
  )
    delete process.env[name];
}
Object.assign(process.env, { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1', NO_COLOR: '1' });
fc.configureGlobal({ seed: 20261220 });
