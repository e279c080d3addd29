import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

export const projectRoot = resolve(__dirname, '../..');

/** Other people's data and the reference cases sit beside the checkout, when they are there at all. */
export const sharedPath = (path = '') => resolve(projectRoot, '../shared', path);
export const hasShared = existsSync(sharedPath('reference'));
