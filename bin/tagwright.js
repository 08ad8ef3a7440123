#!/usr/bin/env node
// Node 22 and later can keep compiled code between runs.
require('node:module').enableCompileCache?.();

require('../dist/cli.cjs')
  .main(process.argv.slice(2))
  .then((status) => (process.exitCode = status));
