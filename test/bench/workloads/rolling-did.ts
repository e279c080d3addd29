import { staggeredPanel } from '../../support/staggered-panel';
import type { Workload } from '../workload';

const cells = [
  [4, 4],
  [6, 8],
  [9, 10],
];

export default [
  {
    id: 'rolling-did',
    description: '6,000 units x 10, 2 covariates, detrended, regression adjustment',
    data: () => staggeredPanel({ units: 6000 }),
    specs: [
      {
        method: 'rolling-did',
        columns: { outcome: 'y', unit: 'id', time: 't', cohort: 'g', covariates: ['x1', 'x2'] },
        options: { transform: 'detrend', estimator: 'ra', control: 'never' },
      },
    ],
    reach: 100,
    peer: {
      packages: ['lwdidR'],
      run: 'fit <- lwdid(d, "y", "id", "t", gvar = "g", rolling = "detrend", controls = c("x1", "x2"), control_group = "never_treated")',
      // Its averages leave the covariates out and its errors hold their means fixed, so only cell estimates compare.
      compare: Object.fromEntries(
        cells.map(([g, t]) => [
          `groupTime/${g}:${t}/estimate`,
          `subset(fit$att_by_cohort_time, cohort == ${g} & period == ${t})$att`,
        ]),
      ),
    },
  },
] satisfies Workload[];
