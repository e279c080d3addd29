import { SCRIPT_DATA, type Script } from '../../engine/equivalents';
import type { Table } from '../../engine/panel/table';
import { slug } from '../present/words';
import { dataToCsv } from './data-csv';
import { type Content, type Folder, nameGiver } from './files';

/** Each script, named after its package, and the data that they read. */
export function scriptFiles({ scripts, data }: { scripts: readonly Script[]; data: Table }): Folder {
  const files = new Map<string, Content>();
  const unique = { R: nameGiver(), Stata: nameGiver() };
  for (const { language, packages, text } of scripts) {
    files.set(
      `${unique[language](slug((packages[0] ?? '').toLowerCase(), 'analysis'))}.${language === 'R' ? 'R' : 'do'}`,
      text,
    );
  }
  return files.size && data.columns.length ? files.set(SCRIPT_DATA, dataToCsv(data)) : files;
}
