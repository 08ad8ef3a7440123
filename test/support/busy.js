// Preloaded into the CLI to make a file busy. BUSY is `CODE:TIMES:NAME`: that many renames onto it, or removals of it,
// fail with that code, from when the file `../busy` exists. The pauses between the tries are left out.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';

const [code, times, name] = process.env.BUSY.split(':');
let left = Number(times);

for (const [call, at] of Object.entries({ renameSync: 1, rmSync: 0 })) {
  const real = fs[call];
  fs[call] = (...args) => {
    if (basename(args[at]).endsWith(name) && fs.existsSync('../busy') && left-- > 0)
      throw Object.assign(new Error(code), { code });
    return real(...args);
  };
}
Atomics.wait = () => 'timed-out';

syncBuiltinESMExports();
