import { keys, latticeDesign } from '../../support/factor-designs';
import { performance, replicate } from '../replications';
import type { Check, Simulation } from '../simulation';

const DRAWS = 200;
const WIDER = Math.sqrt(400 / DRAWS);

/** Bias, RMSE and coverage, of least squares and then of the corrected estimator. */
const targets = new Map([
  [0, [0.0006, 0.0084, 0.942, 0.0006, 0.0084, 0.942]],
  [0.3, [-0.0069, 0.012, 0.881, -0.0032, 0.0105, 0.928]],
]);

export default {
  note: `Gong and Kim (2024), Tables 1 and A1: a 12 by 12 lattice over 100 periods, one factor, both bandwidths 6, ${DRAWS} draws. Loadings have mean 1 and the regressor no constant, since the design as the text states it has no bias to correct. Tolerances set for 400 draws are widened by the square root of the ratio.`,
  async run() {
    const checks: Check[] = [];
    const options = { factors: 1, effects: 'none', biasBandwidth: 6, varianceBandwidth: 6 };
    const spec = { method: 'ife-spatial', columns: { ...keys, covariates: ['x'] }, options };
    for (const [spill, wanted] of targets) {
      const results = await replicate(`lattice ${spill}`, DRAWS, (random) => latticeDesign(random, spill), spec);
      const [plain, corrected] = ['uncorrected/x', 'coefficients/x'].map((row) => performance(results, row, 0));
      Object.entries({ 'least squares': plain, corrected }).forEach(([estimator, got], side) => {
        const [name, [bias, rmse, coverage]] = [`θ = ${spill}, ${estimator}`, wanted.slice(3 * side)];
        checks.push(
          { name: `${name}: bias`, got: got.bias, want: bias, tolerance: 0.0016 * WIDER },
          { name: `${name}: RMSE`, got: got.rmse, want: rmse, tolerance: 0.0014 * WIDER },
          { name: `${name}: coverage`, got: got.coverage, want: coverage, tolerance: 0.05 * WIDER },
        );
      });
      const shift = corrected.bias - plain.bias;
      if (spill)
        checks.push({ name: `θ = ${spill}: mean correction`, got: shift, want: 0.0037, tolerance: 0.0005 * WIDER });
    }
    return checks;
  },
} satisfies Simulation;
