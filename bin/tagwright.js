#!/usr/bin/env node
const { requireBundle, keepCompiledCode } = require('./bundles.js');

requireBundle('./cli.cjs')
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
    if (status === 0) keepCompiledCode();
    // Where nothing is left to run and nobody else waits for that, this only spares Node the work of taking its heap apart.
    process.prependOnceListener('beforeExit', () => process.listenerCount('beforeExit') || process.exit());
  });
