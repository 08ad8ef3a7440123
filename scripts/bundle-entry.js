// What the command's bundle exports. The library is there for `require` under Yarn's PnP.
export { main } from '../src/cli/main.ts';
export { default as library } from '../src/index.ts';
