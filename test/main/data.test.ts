import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../projects/import';
import { allCells } from '../support/cells';
import { useService } from '../support/service';

const start = useService();

async function withPrices() {
  const { app, service, home } = start();
  const write = (name: string, text: string) => (
    writeFileSync(join(home, name), text),
    app.files.grant(join(home, name))
  );
  const { id } = await service.data.import(write('prices.csv', 'shop,2019,2020\nA,1,2\nB,3,4\n'));
  const body = () => app.item('data', id).body;
  const add = (step) => service.data.setSteps({ id, steps: [...(body().steps ?? []), step], label: 'a step' });
  const contents = async (which = id) => {
    const { download } = (await service.data.export({ id: which, format: 'csv' }))!;
    return allCells(await readTable(app.files.downloadPath(download!)!));
  };
  await add({ kind: 'reshape', timeName: 'year', valueName: 'price' });
  return { app, service, home, id, write, body, add, contents };
}

describe('a data set', () => {
  it('replays its steps on a refreshed file, also in a later session', async () => {
    const { app, home, id, write, body, add } = await withPrices();
    expect(body().roles).toEqual({ unit: 'shop', time: 'year' });
    await add({ kind: 'compute', name: 'rise', formula: 'diff(price)', unit: 'shop', time: 'year' });
    write('prices.csv', 'shop,2019,2020,2021\nA,1,2,5\nB,3,4,6\n');
    app.dispose();

    const later = start({}, home);
    await later.service.project.open((await later.service.project.recent())[0]);
    expect(await later.service.data.refresh({ id })).toBe(true);
    const [rises] = await later.service.data.cells({
      table: later.app.item('data', id).body.table,
      row: 0,
      rows: 9,
      column: 3,
      columns: 1,
    });
    expect(rises.map((cell) => cell?.text)).toEqual([undefined, '1', '3', undefined, '1', '2']);
    expect(await later.service.data.refresh({ id })).toBe(false);
  });

  it('stays as it was when a step cannot be replayed', async () => {
    const { service, id, write, body } = await withPrices();
    const before = body();
    write('prices.csv', 'shop,price\nA,1\n');
    await expect(service.data.refresh({ id })).rejects.toThrow('Step 1 (reshape) cannot be done');
    expect(body()).toEqual(before);
  });

  it('keeps its roles through a renaming, and undoes it', async () => {
    const { app, body, add } = await withPrices();
    const before = body();
    await add({ kind: 'rename', column: 'shop', name: 'store' });
    expect(body().roles.unit).toBe('store');
    app.project.items.undo();
    expect(body()).toEqual(before);
  });

  it('joins the other data set as it stands at each replay', async () => {
    const { service, id, write, add, contents } = await withPrices();
    const other = await service.data.import(write('tax.csv', 'shop,tax\nA,5\nB,6\n'));
    await add({ kind: 'join', data: other.id, table: '', source: '', on: [{ here: 'shop', there: 'shop' }] });
    write('tax.csv', 'shop,tax\nA,7\nB,6\n');
    await service.data.refresh({ id: other.id });
    await service.data.refresh({ id });
    expect((await contents()).tax).toEqual([7, 7, 6, 6]);
  });

  it('takes a result’s columns, or gives them a data set', async () => {
    const { service, id, contents } = await withPrices();
    const saved = {
      data: id,
      unit: 'shop',
      time: 'year',
      columns: [{ name: 'f', label: 'Factor', periods: ['2020', '2019'], values: [0.5, null] }],
    };
    await service.data.saveColumns({ ...saved, as: 'columns' });
    expect((await contents()).f).toEqual([null, 0.5, null, 0.5]);
    expect(await contents(await service.data.saveColumns({ ...saved, as: 'data' }))).toEqual({
      year: [2020, 2019],
      f: [0.5, null],
    });
  });
});
