import { range } from '../../../engine/numerics/vector';
import { hasShared } from '../../support/shared';
import { vatEventStudy } from '../../support/vat-event-study';
import type { Workload } from '../workload';

function curve(input: ReturnType<typeof vatEventStudy>): Workload {
  const m = range(100).map((step) => (step + 1) / 50);
  return {
    id: 'honest-did',
    description: 'VAT event study, relative bounds, hybrid test: our 100 values of M against the peer’s one',
    specs: [{ method: 'honest-did', input, options: { restriction: 'relative', m, breakdown: false } }],
    peer: {
      packages: ['HonestDiD'],
      setup: `b <- c(${input.estimates}); S <- matrix(c(${input.covariance}), 8)`,
      run: 'fit <- createSensitivityResults_relativeMagnitudes(b, S, numPrePeriods = 4, numPostPeriods = 4, Mbarvec = 1)',
      compare: { 'sensitivity/1/lower': 'fit$lb', 'sensitivity/1/upper': 'fit$ub' },
      // The peer's ends lie on a grid.
      tolerance: 0.02,
    },
    reach: 100,
  };
}

export default hasShared ? [curve(vatEventStudy())] : [];
