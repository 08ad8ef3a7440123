#!/usr/bin/env node
const { requireBundle, keepCompiledCode } = require('./bundles.js');

requireBundle('./cli.cjs')
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
    if (status === 0) keepCompiledCode();
  });
