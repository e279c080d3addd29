import { runPanel } from '../../../engine';
import { factorOf } from '../../../engine/panel/factor';
import { findColumn, numberColumn, withColumn } from '../../../engine/panel/table';
import { readTable } from '../../../projects/import';
import { sharedPath } from '../../support/shared';
import type { Check, Simulation } from '../simulation';

const DRAWS = 2400;
const procedures = ['Analytic', 'Cluster jackknife'];

/** States, states in each of the two cohorts, and the rejection rates of the two procedures. */
const designs = [
  [8, 2, 0.137, 0.038],
  [16, 1, 0.301, 0.125],
  [16, 4, 0.088, 0.042],
  [32, 1, 0.346, 0.159],
  [32, 8, 0.068, 0.047],
];

async function run() {
  const table = await readTable(sharedPath('data/cps-state-years.csv'));
  const state = factorOf(findColumn(table, 'state'));
  const checks: Check[] = [];
  for (const [states, each, ...rates] of designs) {
    // The study only sets the size and timing; every law is drawn on the years before it.
    const law = Float64Array.from(state.codes, (code) => (code < each ? 2004 : code < 2 * each ? 2006 : 0));
    const spec = {
      method: 'csdid',
      columns: { outcome: 'log_wage', unit: 'state', time: 'year', cohort: 'law' },
      sample: { from: 2001, to: 2008, excludeUnits: state.labels.slice(states) },
    };
    const options = { draws: DRAWS, procedures, source: { to: 1999 } };
    const { tables } = await runPanel(
      { spec, panel: 'calibration', options },
      withColumn(table, numberColumn('law', law)),
    );
    tables[0].rows.forEach(({ term, estimate: rate }, place) => {
      const want = rates[place];
      const tolerance = 3.5 * Math.sqrt((want * (1 - want)) / DRAWS);
      checks.push({
        name: `${states} states, ${2 * each} treated: ${term}`,
        got: (rate as number) / 100,
        want,
        tolerance,
      });
    });
  }
  return checks;
}

export default {
  note:
    'The dashboard’s calibration panel on the placebo laws of Karim, Nielsen, MacKinnon and Webb (2026, section 5), with state means ' +
    'of CPS log wages. Each of 2,400 laws draws its states and 8 consecutive years from 1979-1999, and treats half of its treated ' +
    'states from the fourth year and half from the sixth. Figures are Callaway-Sant’Anna rejection rates at 5%; the targets come from ' +
    'an independent calculation with 20,000 laws, and the tolerance is 3.5 Monte Carlo standard errors.',
  needs: ['data/cps-state-years.csv'],
  run,
} satisfies Simulation;
