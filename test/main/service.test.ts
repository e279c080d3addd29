import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findMethod, runSpec } from '../../engine';
import { patchSpec, type SpecPatch } from '../../engine/contract/spec';
import { Cancelled } from '../../main/jobs/jobs';
import { dispatch } from '../../main/service';
import type { App } from '../../main/service/app';
import * as areas from '../../main/service/areas';
import { useService } from '../support/service';

const start = useService();
const noEngine = { startEngine: () => expect.fail('The engine was started.') };

function change(app: App, id: string, patch: SpecPatch) {
  const { body } = app.item('analysis', id);
  return dispatch(app, 'items.setBody', { id, label: 'change', body: { ...body, spec: patchSpec(body.spec, patch) } });
}

async function withExample() {
  const started = start();
  const id = await started.service.methods.openExample({ method: 'csdid' });
  return { ...started, id, data: started.app.item('analysis', id).body.data! };
}

describe('results', () => {
  it('equal the engine’s own, and need no engine after reopening', async () => {
    const { app, service, home, id } = await withExample();
    const method = findMethod('csdid');
    const direct = await runSpec({ method: 'csdid', ...method.example.spec }, method.exampleData());
    const outcome = await service.analyses.run({ id });
    expect(outcome.result).toEqual(JSON.parse(JSON.stringify(direct)));
    app.dispose();

    const later = start(noEngine, home);
    await later.service.project.open((await later.service.project.recent())[0]);
    expect(await later.service.analyses.run({ id })).toEqual(outcome);
    const [copy] = await later.service.items.duplicate({ ids: [id] });
    expect((await later.service.analyses.run({ id: copy.id })).result).toEqual(outcome.result);
    later.app.dispose();

    // This run reads the table back from the file.
    const third = start({}, home);
    await third.service.project.open((await third.service.project.recent())[0]);
    await change(third.app, id, { options: { level: 0.9 } });
    expect((await third.service.analyses.run({ id })).result.tables.effect![0].se).toBe(direct.tables.effect![0].se);
  });

  it('of a duplicate outlive the original', async () => {
    const { app, service, id } = await withExample();
    const outcome = await service.analyses.run({ id });
    const [copy] = await service.items.duplicate({ ids: [id] });
    await service.items.remove({ ids: [id] });
    const { path } = app.project;
    app.closeProject();
    app.openProject(path);
    expect(await service.analyses.stored({ id: copy.id })).toEqual(outcome);
  });

  it('go stale with the specification, come back with Undo, and are all kept', async () => {
    const { app, service, id } = await withExample();
    const first = await service.analyses.run({ id });
    await change(app, id, { options: { control: 'never' }, seed: 1 });
    expect(await service.analyses.stale()).toEqual([]);
    await change(app, id, { options: { control: 'notYet' } });
    expect(await service.analyses.stale()).toEqual([id]);
    expect(await service.analyses.stored({ id })).toEqual({ ...first, stale: true });
    expect(await service.analyses.refresh({ ids: [id] })).toEqual([]);
    const history = await service.analyses.history({ id });
    await service.project.undo();
    expect(await service.analyses.stored({ id })).toEqual(first);
    expect(history.map(({ spec }) => spec.options?.control)).toEqual(['notYet', undefined]);
    expect(history[0]).toMatchObject({ seed: 1, methodVersion: findMethod('csdid').version, data: first.run.data });
  });

  it('go stale when a column that they read changes, and not for any other', async () => {
    const { app, service, id, data } = await withExample();
    await service.analyses.run({ id });
    const { body } = app.item('data', data);
    const { rows, columns } = app.project.tables.info(body.table);
    const staleAfterChanging = (name: string) => {
      app.project.tables.putTable({
        id: name,
        rows,
        columns: columns.map((column) => (column.name === name ? { ...column, id: 'other' } : column)),
      });
      app.project.items.edit('step', (edit) => edit.update(data, { body: { ...body, table: name } }));
      return service.analyses.stale();
    };
    expect(await staleAfterChanging('income_growth')).toEqual([]);
    expect(await staleAfterChanging('log_pop')).toEqual([id]);

    app.project.items.edit('step', (edit) => edit.update(data, { body }));
    await change(app, id, { columns: { outcome: 'Log jobs' } });
    await service.analyses.run({ id });
    expect(await staleAfterChanging('log_jobs')).toEqual([id]);
  });

  it('are refused with their remedies, and one refusal spoils no other', async () => {
    const { app, service, id } = await withExample();
    const [other] = await service.items.duplicate({ ids: [id] });
    await change(app, id, { columns: { cohort: 'subsidy' } });
    await expect(service.analyses.run({ id })).rejects.toMatchObject({
      remedies: [{ patch: { columns: { treatment: 'subsidy' } } }],
    });
    expect(await service.analyses.refresh({ ids: [id, other.id] })).toEqual([
      { id, message: expect.stringContaining('subsidy') },
    ]);
    expect((await service.analyses.stored({ id: other.id }))?.stale).toBe(false);
  });
});

it('a changed cell in the project file is found, and gives no number', async () => {
  const { app, home, id, data } = await withExample();
  const { path, tables } = app.project;
  const column = tables.info(app.item('data', data).body.table).columns.find(({ name }) => name === 'log_jobs')!;
  const cells = Buffer.from(tables.chunk(column.id, 0, 8 * 1920).subarray(8000, 8032));
  app.dispose();
  const bytes = readFileSync(path);
  bytes[bytes.indexOf(cells)] ^= 1;
  writeFileSync(path, bytes);
  const later = start({}, home);
  later.app.openProject(path);
  await expect(later.service.analyses.run({ id })).rejects.toThrow('"log_jobs" is damaged');
});

it('analyses follow the declared panel, except where they made their own choice', async () => {
  const { app, service, id, data } = await withExample();
  const own = await service.analyses.create({ data, spec: { method: 'csdid' } });
  await change(app, own.id, { columns: { unit: 'income_growth' } });
  await service.data.declare({ id: data, roles: { unit: 'state', time: 'year', treatment: 'subsidy' } });
  const columnsOf = (analysis: string) => JSON.parse(JSON.stringify(app.item('analysis', analysis).body.spec.columns));
  expect(columnsOf(id)).toMatchObject({ unit: 'state', treatment: 'subsidy', outcome: 'log_jobs' });
  expect(columnsOf(id)).not.toHaveProperty('cohort');
  expect(columnsOf(own.id)).toMatchObject({ unit: 'income_growth', treatment: 'subsidy' });
  await service.project.undo();
  expect(columnsOf(id)).toMatchObject({ unit: 'county', cohort: 'first_year' });
});

it('a cancelled job stores nothing, and the next one runs', async () => {
  const { app, service } = start();
  const id = await service.methods.openExample({ method: 'drdid' });
  await change(app, id, { options: { inference: 'weighted', draws: 50_000 } });
  const stop = app.subscribe(
    ({ name, detail }) => name === 'jobs' && detail[0]?.fraction && app.jobs.cancel(detail[0].id),
  );
  await expect(service.analyses.run({ id })).rejects.toBeInstanceOf(Cancelled);
  stop();
  expect([app.jobs.list(), await service.analyses.history({ id })]).toEqual([[], []]);
  await change(app, id, { options: { draws: 20 } });
  expect((await service.analyses.run({ id })).result.tables.effect).toHaveLength(1);
});

it('a replaced run leaves the job list at once, and no list shows it beside its successor', async () => {
  const { app, service, id } = await withExample();
  const lists: number[][] = [];
  await service.analyses.run({ id });
  app.subscribe(({ name, detail }) => name === 'jobs' && lists.push(detail.map((job) => job.id)));
  const runs = [0.9, 0.8].map((level) => {
    void change(app, id, { options: { level } });
    return service.analyses.run({ id }).catch((error) => expect(error).toBeInstanceOf(Cancelled));
  });
  // Back to the stored result, which needs no job.
  void change(app, id, { options: { level: undefined } });
  await service.analyses.run({ id });
  expect([app.jobs.list(), lists.at(-1)]).toEqual([[], []]);
  await Promise.all(runs);
  expect(new Set(lists.flat()).size).toBe(2);
  expect(lists.filter((list) => list.length > 1)).toEqual([]);
});

describe('the renderer', () => {
  it('cannot pass a path for a handle', async () => {
    const { app, service, home } = start(noEngine);
    const path = join(home, 'unchosen.paneldesk');
    writeFileSync(path, '');
    for (const handle of [path, 'constructor', '__proto__']) {
      await expect(service.project.open({ handle })).rejects.toThrow('was not chosen');
      expect(() => app.files.path(handle)).toThrow('was not chosen');
    }
  });

  it('is offered no call that takes a path', () => {
    const fields = Object.values(areas).flatMap((area) =>
      Object.values(area).flatMap(({ input }) => Object.keys(input.shape ?? {})),
    );
    expect(fields).toContain('handle');
    expect(fields.filter((field) => /path/i.test(field))).toEqual([]);
  });

  it('cannot lead a name out of its folder', async () => {
    const { app, service, home } = start(noEngine);
    await service.project.create();
    await service.project.rename({ name: '../../escaped' });
    expect(dirname(app.project.path)).toBe(join(home, 'projects'));
    const saved = await app.files.save(`../../../..${home}/escaped.txt`, 'text');
    expect(readFileSync(app.files.downloadPath(saved!.download!)!, 'utf8')).toBe('text');
    expect(readdirSync(home).sort()).toEqual(['projects', 'settings']);
  });

  it('has unknown calls and bad input refused', async () => {
    const { app, service } = start(noEngine);
    await service.project.create();
    await expect(dispatch(app, 'constructor.name')).rejects.toThrow('no call');
    await expect(dispatch(app, 'items.remove', { ids: 7 })).rejects.toThrow('Bad input');
    await expect(service.items.create({ kind: 'analysis', name: 'a', body: { spec: 7 } })).rejects.toThrow(
      'no valid analysis',
    );
    await expect(service.items.create({ kind: 'toString', name: 'a', body: {} })).rejects.toThrow('no kind');
  });
});

describe('projects', () => {
  it('have a file at once, which Save As moves', async () => {
    const { app, service, home } = start({ ...noEngine, dialogs: { save: async () => join(home, 'paper') } as never });
    await service.project.create();
    expect(readdirSync(join(home, 'projects'))).toContain('Untitled.paneldesk');
    await service.analyses.create({ spec: { method: 'csdid' } });
    await service.project.saveAs();
    expect([app.project.path, readdirSync(join(home, 'projects'))]).toEqual([join(home, 'paper.paneldesk'), []]);
    expect((await service.project.recent()).map(({ name }) => name)).toEqual(['paper']);
  });

  it('that were never used leave no file', async () => {
    const { app, service } = start(noEngine);
    const { path } = app.newProject('Untitled');
    await service.project.close();
    expect(existsSync(path)).toBe(false);
  });

  it('keep items of unknown kinds, and are refused when a known kind is malformed', async () => {
    const { app } = start(noEngine);
    const { path, items } = app.newProject('Stranger');
    items.edit('', (edit) => edit.add({ kind: 'future', name: 'kept', body: { any: 1 } }));
    app.closeProject();
    const reopened = app.openProject(path);
    expect(reopened.items.list()).toMatchObject([{ kind: 'future', body: { any: 1 } }]);
    reopened.items.edit('', (edit) => edit.add({ kind: 'analysis', name: 'bad', body: { spec: 7 } }));
    const other = app.newProject('Other');
    expect(() => app.openProject(path)).toThrow('is damaged');
    expect(app.project).toBe(other);
  });
});
