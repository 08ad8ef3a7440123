// Keeps the tests apart from the machine's git config and environment, and makes property tests repeatable.

import fc from 'fast-check';

for (const name of Object.keys(process.env)) {
  if (
    /^(GIT_|GITHUB_|GH_|GITLAB_|GITEA_|FORGEJO_|CI_|npm_(package|lifecycle)|(CI|SOURCE_DATE_EPOCH|FORCE_COLOR|EMAIL|EDITOR|VISUAL)$)/.test(
      name,
    )
  )
    delete process.env[name];
}
// Hints are spelled for the shell that these name, and the tests follow them in sh or cmd.exe.
delete process.env.MSYSTEM;
delete process.env.PSModulePath;
// Node 20 reads extra certificates at every start, which doubles the tests' time. Only `npm install` needs them.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.npm_config_cafile ??= process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;
// Git takes /dev/null on Windows too, and dies on Node's name for it there.
Object.assign(process.env, { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', NO_COLOR: '1' });
fc.configureGlobal({ seed: 20261220 });
