#!/usr/bin/env node
// Node 22 and later keep the compiled code in the system's temporary folder.
require('node:module').enableCompileCache?.();

require('../dist/cli.cjs')
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
  });
