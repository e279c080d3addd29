import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { dot, range, sum } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { threeCohorts } from '../../../simulation/designs/three-cohorts';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';
import { column, cross, design, dummies, fieldOf, holedPanel, independent, pick, rowsBy } from '../regression/plain';

const panel = holedPanel();
const run = (columns = {}, options = {}, records = panel) =>
  runSpec(
    {
      method: 'imputation-did',
      columns: { outcome: 'y', unit: 'unit', time: 'time', cohort: 'cohort', ...columns },
      options,
    },
    tableOfRecords(records),
  );

describe('imputation', () => {
  test.each(['bjs', 'gardner'])('equals the explicit calculation with the %s variance', async (variance) => {
    const effects = ['unit', 'time', 'region'];
    const result = await run(
      { covariates: ['x'], weights: 'w', cluster: 'state', fixedEffects: effects },
      { variance },
    );
    const [y, x, w, d, state] = pick(panel, 'y', 'x', 'w', 'd', 'state');
    const z = design(independent([x, ...pick(panel, ...effects).flatMap(dummies)]));
    const untreated = Matrix.diag(w.map((weight, row) => weight * (1 - d[row])));
    const gaps = Matrix.eye(y.length).sub(z.mmul(inverse(cross(z, untreated.mmul(z)))).mmul(cross(z, untreated)));
    const tau = gaps.mmul(column(y)).to1DArray();
    const targets = {
      'effect/ATT': () => true,
      'event/1': ({ time, cohort }) => time - cohort === 1,
      'cohort/4': ({ cohort }) => cohort === 4,
    };
    for (const [key, chosen] of Object.entries(targets)) {
      const shares = panel.map((record) => record.w * record.d * Number(chosen(record)));
      const v = cross(gaps, column(shares)).div(sum(shares)).to1DArray();
      const cellMean = (row) => {
        const squares = panel.map(
          ({ cohort, time }, other) => v[other] ** 2 * Number(cohort === panel[row].cohort && time === panel[row].time),
        );
        return dot(squares, tau) / sum(squares) || 0;
      };
      const residuals = tau.map((gap, row) => gap - d[row] * (variance === 'bjs' ? cellMean(row) : dot(v, y)));
      const se = Math.hypot(...rowsBy(state).map((rows) => sum(rows.map((row) => v[row] * residuals[row]))));
      expectClose([valueAt(result, `${key}/estimate`), valueAt(result, `${key}/se`)], [dot(v, y), se]);
    }
  });

  test('recovers noise-free effects', async () => {
    const result = await run({}, { horizons: 3 }, threeCohorts());
    expectClose(valueAt(result, 'effect/ATT/estimate'), 8);
    expectClose(fieldOf(result, 'event', 'estimate'), [0, 0, 0, 2, 4, 6, 10]);
  });

  test('drops treated rows that no untreated rows link to their period', async () => {
    // Units 0 to 3 are untreated only in periods 1 and 2, which no other unit sees.
    const apart = range(4).flatMap((unit) =>
      range(6).map((t) => ({ unit: 100 + unit, time: t + 1, cohort: 3, y: unit * t })),
    );
    const later = panel
      .filter(({ time, cohort }) => time > 2 && cohort !== 3)
      .map(({ unit, time, cohort, y }) => ({ unit, time, cohort, y }));
    const [joined, alone] = await Promise.all([[...apart, ...later], later].map((records) => run({}, {}, records)));
    expect(joined.scalars.droppedTreated).toBe(16 + alone.scalars.droppedTreated);
    expectClose(valueAt(joined, 'effect/ATT/estimate'), valueAt(alone, 'effect/ATT/estimate'));
  });

  test('takes fewer leads when the data lack them', async () => {
    const result = await run({}, { leads: 9 });
    expect(valueAt(result, 'tests/pretrend/df1')).toBe(3);
    expect(result.warnings.join()).toMatch(/allow 3 leads/);
  });

  test('refuses what it cannot impute', async () => {
    await expect(
      run(
        {},
        {},
        panel.filter(({ cohort }) => cohort === 4),
      ),
    ).rejects.toThrow(/No treated row can be imputed/);
    await expect(run({ covariates: ['d'] })).rejects.toThrow(/Among the untreated rows, "d"/);
  });
});
