#!/usr/bin/env node
const { requireBundle, keepCompiledCode } = require('./bundles.js');

requireBundle('./cli.cjs')
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
    if (status === 0) keepCompiledCode();
    // With nothing left to run, this only spares Node the work of taking its heap apart.
    process.once('beforeExit', () => process.exit());
  });
