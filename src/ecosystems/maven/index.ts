import type { Ecosystem } from '../ecosystem.js';
import { compareInMaven } from './order.js';
import { pom } from './pom.js';

export const maven: Ecosystem<'maven'> = {
  formats: [pom],
  manifests: ['pom.xml'],
  inheriting: 'pom.xml',
  spelling: { compare: compareInMaven },
};
