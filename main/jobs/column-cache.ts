import { totalmem } from 'node:os';
import type { Column } from '../../engine/panel/table';
import { RecentCache } from './recent-cache';

/** Columns by id, weighed in bytes. Their cells are shared, so every thread's cache holds the same memory. */
export const columnCache = (): RecentCache<Promise<Column>> => new RecentCache(totalmem() / 4);

export const columnWeight = (rows: number): number => 8 * rows;
