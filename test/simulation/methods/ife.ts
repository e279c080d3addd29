import { attritionDesign, keys } from '../../support/factor-designs';
import { meanAt, performance, replicate } from '../replications';
import type { Check, Simulation } from '../simulation';

const [DRAWS, RULE_DRAWS] = [100, 50];
const widened = (tolerance: number, draws = DRAWS) => tolerance * Math.sqrt(300 / draws);

/** Mean periods, bandwidth, missing share; then bias in percent, se / sd and size. */
const cells = [
  [20, 4, 0, -3.27, 0.908, 0.091],
  [20, 4, 0.2, -3.29, 0.906, 0.094],
  [20, 4, 0.4, -2.59, 0.961, 0.074],
  [40, 5, 0, -1.25, 0.984, 0.053],
  [40, 5, 0.2, -0.89, 0.958, 0.063],
];
const rules = { ic2: 1.007, bic3: 1.005, er: 0.996, gr: 0.996, ed: 1.091, pa: 1.045 };

export default {
  note: `Czarnowske and Stammann (2026), Tables 1 and 2: an AR(1) at 0.3 with one factor and t(5) errors, in which units with low loadings are seen for half the periods. Five of the six designs, ${DRAWS} draws each, and ${RULE_DRAWS} draws for the rules. Tolerances set for 300 draws are widened by the square root of the ratio.`,
  async run() {
    const checks: Check[] = [];
    const spec = { method: 'ife', columns: { ...keys, covariates: ['x'] } };
    for (const [periods, bandwidth, missing, bias, ratio, size] of cells) {
      const name = `T = ${periods}, ${100 * missing}% missing`;
      const options = { factors: 1, effects: 'none', biasCorrection: ['feedback', 'unit', 'time'], bandwidth };
      const results = await replicate(name, DRAWS, (random) => attritionDesign(random, 0.3, periods, missing), {
        ...spec,
        options,
      });
      const got = performance(results, 'coefficients/x', 0.3);
      checks.push(
        { name: `${name}: bias, %`, got: got.bias / 0.003, want: bias, tolerance: widened(periods === 20 ? 1.7 : 1.1) },
        { name: `${name}: se / sd`, got: got.ratio, want: ratio, tolerance: widened(0.13) },
        { name: `${name}: size`, got: got.size, want: size, tolerance: widened(0.055) },
      );
    }
    const options = { factors: 'pa', maxFactors: 10, effects: 'none', biasCorrection: [] };
    const results = await replicate('rules', RULE_DRAWS, (random) => attritionDesign(random, 0.3, 40, 0), {
      ...spec,
      options,
    });
    for (const [rule, want] of Object.entries(rules)) {
      const got = meanAt(results, `factorNumber/${rule}/estimate`);
      checks.push({ name: `Mean number of factors, ${rule}`, got, want, tolerance: widened(0.1, RULE_DRAWS) });
    }
    return checks;
  },
} satisfies Simulation;
