import {
  chmodSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../engine/numerics/random';
import { Database } from '../../../projects/store/database';
import { ProjectError } from '../../../projects/store/errors';
import { migrations } from '../../../projects/store/migrations';
import { Project } from '../../../projects/store/project';
import { resultSchema } from '../../../projects/store/schemas';
import { temporaryFolder } from '../../support/temporary';

function fresh() {
  const folder = temporaryFolder();
  const path = join(folder, 'study.paneldesk');
  return { folder, path, project: Project.open(path, { create: true }) };
}

const add = (project: Project, name: string, body: unknown = {}) =>
  project.items.edit(`adding ${name}`, (edit) => edit.add({ kind: 'note', name, body }));

const names = (project: Project) => project.items.list().map(({ name }) => name);

function namesIn(path: string) {
  const project = Project.open(path);
  project.close();
  return names(project);
}

/** A closed project with one item, which another program then changes with `sql`. */
function closed(sql = '') {
  const { project, ...made } = fresh();
  add(project, 'kept');
  project.close();
  new Sqlite(made.path).exec(sql).close();
  return made;
}

const refusal = (code: string) =>
  expect.objectContaining({ code, message: expect.stringContaining('study.paneldesk') });

function putTable({ tables }: Project, id: string, bytes = 8) {
  tables.putChunk(`${id}-column`, 0, new Uint8Array(bytes));
  tables.putColumn(`${id}-column`, { kind: 'number', name: 'y' });
  tables.putTable({ id, rows: bytes / 8, columns: [{ id: `${id}-column`, name: 'y', kind: 'number', missing: 0 }] });
}

describe('edits', () => {
  it('are all there on reopening, in one file', () => {
    const { project, path, folder } = fresh();
    const { id } = add(project, "Robert'); DROP TABLE items; --", { nested: [1, 'é', null] });
    const saved = project.items.edit('tagging', (edit) =>
      edit.update(id, { tags: ['a'], starred: true, note: 'n', folder: 'f' }),
    );
    project.close();
    expect(readdirSync(folder)).toEqual(['study.paneldesk']);
    const reopened = Project.open(path);
    expect(reopened.items.list()).toEqual([saved]);
    reopened.close();
  });

  it('undo and redo as wholes, in the file too', () => {
    const { project, path } = fresh();
    const first = add(project, 'first');
    project.items.edit('swap', (edit) => {
      edit.remove(first.id);
      edit.add({ kind: 'note', name: 'second', body: {} });
    });
    expect(project.items.undo()).toMatchObject({ changed: [first], undo: 'adding first', redo: 'swap' });
    project.items.redo();
    expect(names(project)).toEqual(['second']);
    project.items.undo();
    add(project, 'third');
    expect(project.items.redo()).toBeUndefined();
    project.close();
    expect(namesIn(path)).toEqual(['first', 'third']);
  });

  it('with one merge key undo together, and one that changes nothing is no step', () => {
    const { project } = fresh();
    const { id } = add(project, 'slider', 0);
    for (const body of [1, 2, 3]) project.items.edit('slide', (edit) => edit.update(id, { body }), 'key');
    project.items.edit('nothing', (edit) => edit.update(id, { body: 3 }));
    expect(project.items.undo()?.changed[0].body).toBe(0);
    expect(project.items.redo()?.changed[0].body).toBe(3);
    project.close();
  });

  it('that throw half way change nothing', () => {
    const { project } = fresh();
    const { id } = add(project, 'kept');
    expect(() => project.items.edit('bad', (edit) => [edit.remove(id), edit.update('absent', {})])).toThrow(
      'no longer',
    );
    expect(names(project)).toEqual(['kept']);
    project.close();
  });

  it('on a full disk are refused by name, and earlier ones are safe', () => {
    const { project, path } = fresh();
    add(project, 'before');
    const { sqlite } = project['database'];
    sqlite.pragma(`max_page_count = ${sqlite.pragma('page_count', { simple: true })}`);
    expect(() => add(project, 'too large', 'x'.repeat(1e6))).toThrow(refusal('diskFull'));
    expect(() => putTable(project, 'large', 1e6)).toThrow(refusal('diskFull'));
    expect([names(project), project.items.history.undo]).toEqual([['before'], 'adding before']);
    sqlite.pragma('max_page_count = 100000');
    add(project, 'after');
    project.close();
    expect(namesIn(path)).toEqual(['before', 'after']);
  });
});

describe('closing', () => {
  it('drops the tables and results that no item needs, and leaves no trace of them', () => {
    const { project, path } = fresh();
    putTable(project, 'wanted');
    putTable(project, 'deleted', 2e6);
    const kept = add(project, 'kept', { steps: [{ other: 'wanted' }] });
    const gone = add(project, 'confidential', { table: 'deleted' });
    const run = { finished: '', spec: { method: 'm' }, data: '', seed: 1, methodVersion: 1, release: '', seconds: 0 };
    project.results.put(kept.id, [{ run: { ...run, key: 'shared' }, value: 1 }]);
    project.results.put(gone.id, [{ run: { ...run, key: 'shared' } }, { run: { ...run, key: 'own' }, value: 2 }]);
    project.items.edit('delete', (edit) => edit.remove(gone.id));
    project.close();
    expect(statSync(path).size).toBeLessThan(1e6);
    expect(readFileSync(path).includes('confidential')).toBe(false);
    const reopened = Project.open(path);
    const { tables, results } = reopened;
    expect([tables.hasColumn('wanted-column'), tables.hasColumn('deleted-column')]).toEqual([true, false]);
    expect([results.has('shared'), results.has('own')]).toEqual([true, false]);
    reopened.close();
  });
});

describe('copies', () => {
  it('a move keeps the undo history and leaves one file', async () => {
    const { project, folder } = fresh();
    add(project, 'first');
    const moving = project.moveTo(join(folder, 'moved.paneldesk'));
    add(project, 'during');
    await moving;
    add(project, 'after');
    project.items.undo();
    project.close();
    expect(readdirSync(folder)).toEqual(['moved.paneldesk']);
    expect(namesIn(project.path)).toEqual(['first', 'during']);
  });

  it('a copy opens beside the original, and never replaces an open project', async () => {
    const { project, folder } = fresh();
    add(project, 'first');
    await project.copyTo(join(folder, 'copy.paneldesk'));
    const copy = Project.open(join(folder, 'copy.paneldesk'));
    expect(names(copy)).toEqual(['first']);
    await expect(copy.copyTo(project.path)).rejects.toEqual(refusal('alreadyOpen'));
    for (const open of [copy, project]) open.close();
  });
});

describe('a file is refused by name, and left as it was, when it is', () => {
  function expectRefused(path: string, code: string) {
    const before = readFileSync(path);
    expect(() => Project.open(path)).toThrow(refusal(code));
    expect(readFileSync(path).equals(before)).toBe(true);
  }

  it('from a newer release', () => expectRefused(closed('PRAGMA user_version = 999').path, 'newerRelease'));

  it('another program’s database', () => expectRefused(closed('PRAGMA application_id = 7').path, 'notProject'));

  it.each(['', 'county,year\n1,2003\n'.repeat(50)])('no database at all', (content) => {
    const { path } = closed();
    writeFileSync(path, content);
    expectRefused(path, 'notProject');
  });

  it('cut short', () => {
    const { path } = closed();
    truncateSync(path, 20_000);
    expectRefused(path, 'damaged');
  });

  it('read-only', () => {
    const { path } = closed();
    chmodSync(path, 0o444);
    expectRefused(path, 'readOnly');
  });

  it.each([
    'CREATE TRIGGER planted AFTER INSERT ON items BEGIN DELETE FROM items; END',
    'DROP TABLE results; CREATE VIEW results AS SELECT 1 AS key, 2 AS body',
    `UPDATE items SET body = '{'`,
    `UPDATE items SET tags = '7'`,
  ])('tampered with: %s', (sql) => expectRefused(closed(sql).path, 'damaged'));

  it('open already', () => {
    const { project, path } = fresh();
    expect(() => Project.open(path)).toThrow(refusal('alreadyOpen'));
    project.close();
    expect(namesIn(path)).toEqual([]);
  });

  it('missing', () => {
    const path = join(temporaryFolder(), 'study.paneldesk');
    expect(() => Project.open(path)).toThrow(refusal('missing'));
    expect(existsSync(path)).toBe(false);
  });
});

it('a file with bytes changed at random opens, or is refused by name', () => {
  const { path } = closed();
  const whole = readFileSync(path);
  const used = [...whole.keys()].filter((place) => whole[place] !== 0);
  const random = Random.seeded(3);
  let refused = 0;
  for (let trial = 0; trial < 150; trial++) {
    const bytes = Buffer.from(whole);
    bytes[used[Math.floor(used.length * random.uniform() ** 2)]] = Math.floor(256 * random.uniform());
    writeFileSync(path, bytes);
    try {
      Project.open(path).close();
    } catch (error) {
      expect(error).toBeInstanceOf(ProjectError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
});

it('a stored result of the wrong shape is refused', () => {
  const project = Project.open(closed(`INSERT INTO results VALUES ('k', '{"method":"csdid","tables":7}')`).path);
  expect(() => project.results.get('k', resultSchema)).toThrow(refusal('damaged'));
  project.close();
});

describe('a migration', () => {
  const version = (path: string) => {
    const sqlite = new Sqlite(path);
    return [sqlite.pragma('user_version', { simple: true }), sqlite.close()][0];
  };

  it('takes a backup first, which the older release can open', () => {
    const { path, folder } = closed();
    const migrated = Database.open(path, { scripts: [...migrations, 'ALTER TABLE items ADD colour TEXT'] });
    expect(migrated.all('SELECT name, colour FROM items')).toEqual([{ name: 'kept', colour: null }]);
    migrated.sqlite.close();
    expect(version(path)).toBe(migrations.length + 1);
    copyFileSync(`${path}.v${migrations.length}.backup`, join(folder, 'backup.paneldesk'));
    expect(namesIn(join(folder, 'backup.paneldesk'))).toEqual(['kept']);
  });

  it('that fails leaves the file at its old version', () => {
    const { path } = closed();
    expect(() => Database.open(path, { scripts: [...migrations, 'DELETE FROM items; NONSENSE'] })).toThrow();
    expect([version(path), namesIn(path)]).toEqual([migrations.length, ['kept']]);
  });
});
