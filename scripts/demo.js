// Makes a real release in a scratch repository, and shows the result.
import { inScratchProject } from './scratch.js';

const COMMANDS = ['tagwright', 'git show HEAD:CHANGELOG.md', 'git log --oneline --decorate'];

const steps = inScratchProject(COMMANDS, { colour: process.stdout.isTTY && !process.env.NO_COLOR });
console.log(steps.map(({ command, output }) => `$ ${command}\n${output}`).join('\n\n'));
