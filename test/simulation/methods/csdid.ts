import { runSpec, tableOf } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { Frame } from '../../../engine/panel/frame';
import { indexPanel, wide } from '../../../engine/panel/panel-index';
import { readTable } from '../../../projects/import';
import { sharedPath } from '../../support/shared';
import { valueAt } from '../../support/value-at';
import type { Check, Simulation } from '../simulation';

const DRAWS = 2400;
const DATA = 'data/cps-state-years.csv';

/** States, states in each of the two cohorts, and the analytic and jackknife rejection rates. */
const designs = [
  [8, 2, 0.137, 0.038],
  [16, 1, 0.301, 0.125],
  [16, 4, 0.088, 0.042],
  [32, 1, 0.346, 0.159],
  [32, 8, 0.068, 0.047],
];

export default {
  note: `The placebo laws of Karim, Nielsen, MacKinnon and Webb (2026), section 5, on CPS state means of log wages: H states over 8 years drawn from 1979-1999, J treated from the fourth year and J more from the sixth. Rejections at 5% in ${DRAWS} draws. The targets are from 20,000 draws of an independent calculation on the same means; the paper's Table 3 uses micro data.`,
  needs: [DATA],
  async run() {
    const frame = new Frame(await readTable(sharedPath(DATA)), { unit: 'state', time: 'year' });
    const wages = wide(indexPanel(frame), frame.numbersIn('log_wage'));
    const checks: Check[] = [];
    for (const [states, each, ...wanted] of designs) {
      const streams = Random.streams(1, `${states} ${each}`);
      const rejections = [0, 0];
      for (const index of range(DRAWS)) {
        const random = streams(index);
        const [chosen, first] = [random.sample(wages.rows, states), random.below(14)];
        const column = (value: (state: number, year: number) => number) =>
          range(8 * states).map((row) => value(row >> 3, row & 7));
        const table = tableOf({
          state: column((state) => state),
          year: column((_, year) => year + 1),
          cohort: column((state) => (state < each ? 4 : state < 2 * each ? 6 : 0)),
          y: column((state, year) => wages.data[chosen[state] * wages.cols + first + year]),
        });
        for (const [place, inference] of ['analytic', 'jackknife'].entries()) {
          const spec = {
            method: 'csdid',
            columns: { outcome: 'y', unit: 'state', time: 'year', cohort: 'cohort' },
            options: { inference },
          };
          rejections[place] += Number(valueAt(await runSpec(spec, table, { brief: true }), 'effect/ATT/p') < 0.05);
        }
      }
      wanted.forEach((want, place) => {
        const name = `H = ${states}, J = ${each}, ${place ? 'jackknife' : 'analytic'}`;
        checks.push({
          name,
          got: rejections[place] / DRAWS,
          want,
          tolerance: 3.5 * Math.sqrt((want * (1 - want)) / DRAWS),
        });
      });
    }
    return checks;
  },
} satisfies Simulation;
