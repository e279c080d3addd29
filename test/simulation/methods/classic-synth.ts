import { runSpec } from '../../../engine';
import { factorOf } from '../../../engine/panel/factor';
import { findColumn } from '../../../engine/panel/table';
import { readTable } from '../../../projects/import';
import { sharedPath } from '../../support/shared';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const FILE = 'data/california-prop99-predictors.csv';

export default {
  note:
    'No simulation is published. This is an exact check: when every state is in the pool of every other, treating each of the 39 ' +
    'Proposition 99 states in turn must give each p-value from 1/39 to 39/39 once.',
  needs: [FILE],
  async run() {
    const table = await readTable(sharedPath(FILE));
    const columns = {
      outcome: 'packs',
      unit: 'state',
      time: 'year',
      covariates: ['lnincome', 'retprice', 'age15to24'],
    };
    const specialPredictors = [1975, 1980, 1988].map((year) => ({ column: 'packs', periods: [year] }));
    const options = { v: 'regression', placeboPool: 'all', specialPredictors };
    const ranks = new Set<number>();
    for (const state of factorOf(findColumn(table, 'state')).labels) {
      const spec = { method: 'classic-synth', columns, options, assignment: { units: [state], start: 1989 } };
      ranks.add(Math.round(39 * valueAt(await runSpec(spec, table, { brief: true }), 'tests/placeboSpace/p')));
    }
    return [{ name: 'distinct p-values', got: ranks.size, want: 39, tolerance: 0 }];
  },
} satisfies Simulation;
