import type { Ecosystem } from '../ecosystem.js';
import { CONFIG_FILE } from './config.js';
import { compareInMaven } from './order.js';
import { mavenConfig, pom } from './pom.js';
import { mavenWorkspace } from './workspace.js';

export const maven: Ecosystem<'maven'> = {
  formats: [mavenConfig, pom],
  manifests: [CONFIG_FILE, 'pom.xml'],
  inheriting: 'pom.xml',
  workspace: mavenWorkspace,
  spelling: { compare: compareInMaven },
};
