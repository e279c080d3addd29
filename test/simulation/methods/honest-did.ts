import { runSpec } from '../../../engine';
import { TrendAnalysis } from '../../../engine/methods/did/honest-did/analysis';
import { sphereDirections } from '../../../engine/methods/did/honest-did/least-favourable';
import { TrendModel } from '../../../engine/methods/did/honest-did/model';
import { cholesky } from '../../../engine/numerics/cholesky';
import { fromRows } from '../../../engine/numerics/matrix';
import { multiplyVector } from '../../../engine/numerics/products';
import { Random } from '../../../engine/numerics/random';
import { valueAt } from '../../support/value-at';
import { vatEventStudy } from '../../support/vat-event-study';
import type { Check, Simulation } from '../simulation';

const DRAWS = 2000;
const tests = ['flci', 'conditional', 'hybrid-flci', 'hybrid-lf'] as const;

/** M and the end of the true identified set are in standard errors; the rates are size and power for each test. */
const designs = [
  { m: 0, end: 0, rates: [0.05, 0.75, 0.045, 0.478, 0.044, 0.61, 0.045, 0.478] },
  { m: 1, end: 1, rates: [0.039, 0.608, 0.035, 0.539, 0.035, 0.55, 0.035, 0.533] },
  { sign: 'positive', m: 1, end: 0, rates: [0.014, 0.342, 0.035, 0.839, 0.034, 0.83, 0.034, 0.838] },
  { sign: 'positive', m: 5, end: 0, rates: [0, 0.002, 0.048, 0.896, 0.044, 0.887, 0.046, 0.891] },
] as const;

function rejectionRates(): Check[] {
  const covariance = fromRows(vatEventStudy().covariance);
  const root = cholesky(covariance)!.lower;
  const streams = Random.streams(1, 'honest-did');
  const models = Array.from({ length: DRAWS }, (_, draw) => {
    const values = multiplyVector(root, streams(draw).normals(8));
    return new TrendModel({ pre: 4, values, covariance, singular: false }, [1, 0, 0, 0]);
  });
  const { se } = models[0];
  const common = { restriction: 'smoothness', moments: 'post', level: 0.95, kappa: 0.005 } as const;
  const directions = sphereDirections(() => Random.seeded(1));
  return designs.flatMap(({ m, end, rates, ...shape }) =>
    tests.flatMap((inference, place) => {
      const analyses = models.map((model) => new TrendAnalysis(model, { ...common, ...shape, inference, directions }));
      return [0, 3].map((beyond) => ({
        name: `${'sign' in shape ? 'positive bias, ' : ''}M = ${m} se, ${inference}: ${beyond ? 'power' : 'size'}`,
        got: analyses.filter((analysis) => !analysis.accepts(m * se, (end + beyond) * se)).length / DRAWS,
        want: rates[2 * place + Math.sign(beyond)],
        tolerance: beyond ? 0.04 : 0.018,
      }));
    }),
  );
}

const intervals = [
  [{ restriction: 'bounded', m: 0.05 }, 0.13886, 0.29795],
  [{ restriction: 'none', sign: 'negative', inference: 'conditional', m: 0 }, 0.18936],
  [{ inference: 'conditional', m: 0.15 }, -0.43643, 1.2383],
  [{ inference: 'conditional', moments: 'all', m: 0.15 }, -0.43573, 1.32242],
  [{ restriction: 'chained', monotone: 'decreasing', m: 1 }, 0.1838, 0.49011],
  [{ restriction: 'relative', sign: 'positive', m: 1 }, -0.07008, 0.25917],
  [{ restriction: 'relative-smoothness', m: 1 }, -0.56319, 1.47987],
  [{ restriction: 'relative-smoothness', monotone: 'increasing', m: 1 }, -0.56321, 0.31863],
] as const;

async function application(): Promise<Check[]> {
  const run = (options) => runSpec({ method: 'honest-did', input: vatEventStudy(), options });
  const check = (name: string, got: number, want: number) => ({ name, got, want, tolerance: 2e-4 });
  const { scalars } = await run({ level: 0.975 });
  const checks = [
    check('breakdown value', valueAt(await run({}), 'scalars/breakdown'), 0.2194),
    check('lower benchmark', scalars.mPreLower as number, 0.0921),
    check('upper benchmark', scalars.mPreUpper as number, 0.2117),
  ];
  for (const [options, ...ends] of intervals) {
    const result = await run({ ...options, target: 'average', breakdown: false });
    ends.forEach((want, side) => {
      const end = side ? 'upper' : 'lower';
      checks.push(
        check(`${Object.values(options).join(', ')}: ${end}`, valueAt(result, `sensitivity/${options.m}/${end}`), want),
      );
    });
  }
  return checks;
}

export default {
  note:
    'Section 6.1 of the 2020 draft, with the covariance of the VAT event study and 2,000 normal draws: rejection of the upper ' +
    'end of the true identified set (size) and of three standard errors beyond it (power), under smoothness. The paper shows ' +
    'only a figure, so the targets come from an independent calculation with 4,000 draws. Then the application of section 8.2, ' +
    'and independently calculated intervals for the average effect under the other restrictions.',
  needs: ['reference/honest-did.json'],
  run: async () => [...rejectionRates(), ...(await application())],
} satisfies Simulation;
