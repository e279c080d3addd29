import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Workload } from '../workload';

function persistentPanel() {
  const random = Random.seeded(1);
  const records = range(2000).flatMap((unit) => {
    const effect = random.normal();
    let [x, y] = [0, 0];
    return range(32).map((step) => {
      const shock = random.normal();
      x = 0.5 * x + 0.3 * shock + random.normal();
      y = 0.6 * y + 0.4 * x + effect + shock;
      return { unit, time: step - 19, x, y };
    });
  });
  return tableOfRecords(records.filter(({ time }) => time > 0));
}

export default [
  {
    id: 'dynamic-gmm',
    description: 'Two-step system GMM, 2,000 x 12, 141 instruments',
    data: persistentPanel,
    specs: [
      {
        method: 'dynamic-gmm',
        columns: { outcome: 'y', unit: 'unit', time: 'time', endogenous: ['x'] },
        options: { estimator: 'system' },
      },
    ],
    peer: {
      packages: ['plm'],
      run: `fit <- pgmm(y ~ lag(y) + x | lag(y, 2:99) + lag(x, 2:99), d, index = c('unit', 'time'), model = 'twosteps', transformation = 'ld')
            report <- summary(fit, robust = TRUE)`,
      compare: {
        'coefficients/L1.y/estimate': 'report$coefficients[1, 1]',
        'coefficients/L1.y/se': 'report$coefficients[1, 2]',
        'tests/hansen/statistic': 'report$sargan$statistic',
      },
    },
    reach: 30,
  },
] satisfies Workload[];
