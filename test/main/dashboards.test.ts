import { expect, it } from 'vitest';
import { Cancelled } from '../../main/jobs/jobs';
import { itemExhibits } from '../../main/service/exhibits';
import { useService } from '../support/service';

const start = useService();

async function withDashboard() {
  const started = start();
  const analysis = await started.service.methods.openExample({ method: 'csdid' });
  const { id, body } = await started.service.sensitivity.open({ analysis });
  const set = (settings) => started.service.items.setBody({ id, label: 'change', body: { ...body, settings } });
  return { ...started, analysis, id, set };
}

it('panels are saved, need no engine after reopening, and go stale with their settings but not the slider', async () => {
  const { app, service, home, analysis, id, set } = await withDashboard();
  expect((await service.sensitivity.open({ analysis })).id).toBe(id);
  const trends = { id, panel: 'trends' } as const;
  const panel = await service.sensitivity.run(trends);
  await set({ trends: { sign: 'positive' } });
  expect((await service.sensitivity.stored(trends)).panel).toBeUndefined();
  await set({ trends: { m: 0.2 } });
  app.dispose();

  const later = start({ startEngine: () => expect.fail('The engine was started.') }, home);
  await later.service.project.open((await later.service.project.recent())[0]);
  expect(await later.service.sensitivity.stored(trends)).toMatchObject({ panel, shouldRun: false });
  expect(JSON.stringify(await itemExhibits(later.app, id, false))).toContain('trends allowed at M = 0.2');
  await later.service.items.remove({ ids: [analysis] });
  await expect(later.service.sensitivity.stored(trends)).rejects.toThrow(/was deleted/);
  expect(await itemExhibits(later.app, id, true)).toEqual([]);
});

it('calibration waits to be asked, streams, and keeps what it had when stopped', async () => {
  const { app, service, id, set } = await withDashboard();
  const calibration = { id, panel: 'calibration' } as const;
  await set({ calibration: { draws: 100_000, procedures: ['Analytic'] } });
  expect((await service.sensitivity.stored(calibration)).shouldRun).toBe(false);
  app.subscribe(({ name }) => name === 'panel' && void service.sensitivity.stop(calibration));
  await expect(service.sensitivity.run(calibration)).rejects.toThrow(Cancelled);
  const { progress, tables } = (await service.sensitivity.stored(calibration)).panel!;
  expect(tables[0].rows[0].draws).toBe(progress!.done);
  expect(JSON.stringify(await itemExhibits(app, id, false))).toContain(
    `Stopped after ${progress!.done} of 100000 runs.`,
  );
});

it('the dashboard of a parallel-trends analysis starts from its choices', async () => {
  const { service } = start();
  const input = {
    periods: [-2, 0],
    estimates: [0.1, 5],
    covariance: [
      [1, 0],
      [0, 1],
    ],
  };
  const options = { sign: 'positive', target: { period: 0 } };
  const analysis = await service.analyses.create({ spec: { method: 'honest-did', input, options } });
  const { body } = await service.sensitivity.open({ analysis: analysis.id });
  expect(body.settings).toEqual({ trends: { restriction: 'smoothness', sign: 'positive', target: 0 } });
});
