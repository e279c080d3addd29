import { keys, shortDesign } from '../../support/factor-designs';
import { performance, replicate, shareWith } from '../replications';
import type { Simulation } from '../simulation';

const [DRAWS, TEST_DRAWS] = [300, 100];

export default {
  note: `Hayakawa, Pesaran and Smith (2018), Tables 2, 5 and 6: 300 units, 5 differences, one factor, skewed errors; ${DRAWS} draws with the number of factors known. The tests for it run on ${TEST_DRAWS} draws, with a tolerance widened by the square root of the ratio. The factor's path is not the paper's.`,
  async run() {
    const spec = { method: 'short-dynamic', columns: { ...keys, covariates: ['x'] } };
    const known = await replicate('short', DRAWS, shortDesign, { ...spec, options: { factors: 1 } });
    const tested = await replicate('short', TEST_DRAWS, shortDesign, spec);
    const terms = [
      ['γ', 'L1.y', 0.4, -0.03, 0.84],
      ['β', 'x', 1, -0.02, 1.05],
    ] as const;
    return [
      ...terms.flatMap(([name, term, truth, bias, rmse]) => {
        const got = performance(known, `coefficients/${term}`, truth);
        return [
          { name: `${name}: bias × 100`, got: 100 * got.bias, want: bias, tolerance: 0.2 },
          { name: `${name}: RMSE × 100`, got: 100 * got.rmse, want: rmse, tolerance: 0.25 * rmse },
          { name: `${name}: size`, got: got.size, want: 0.06, tolerance: 0.04 },
        ];
      }),
      {
        name: 'Share finding one factor',
        got: shareWith(tested, 'scalars/factors', 1),
        want: 0.982,
        tolerance: 0.042 * Math.sqrt(DRAWS / TEST_DRAWS),
      },
    ];
  },
} satisfies Simulation;
