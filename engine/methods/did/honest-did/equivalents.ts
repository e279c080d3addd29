import { type Equivalent, kept, rCall, rVector, type ScriptModel, stataCall } from '../../../contract/equivalent';
import type { OptionValues } from '../../../contract/options';
import type { options as declared } from './options';

const METHODS: Readonly<Record<string, string>> = {
  flci: 'FLCI',
  conditional: 'Conditional',
  'hybrid-flci': 'C-F',
  'hybrid-lf': 'C-LF',
};
const COVERED = ['restriction', 'm', 'inference', 'level', 'breakdown', 'null'];
const GRID =
  'It tests a grid of effects and simulates its critical values, so ends differ by up to about 0.05 standard errors, and by more where its grid cuts an interval short.';
/** The packages take seconds for each bound. */
const MOST_BOUNDS = 6;

export function equivalents({ options, result }: ScriptModel<OptionValues<typeof declared>>): Equivalent[] {
  const { restriction, target, sign, monotone, level } = options;
  if (!result.eventStudy || !['smoothness', 'relative', 'relative-smoothness'].includes(restriction)) return [];
  const { estimates, covariance } = result.eventStudy;
  const [pre, post] = [Number(result.scalars.prePeriods), Number(result.scalars.postPeriods)];
  const all = result.tables.sensitivity!.map(({ m }) => Number(m));
  const bounds = all.filter((_, place) => place % Math.ceil(all.length / MOST_BOUNDS) === 0);
  const lags = result.eventStudy.periods.slice(pre);
  const weights =
    typeof target === 'object' && 'weights' in target
      ? target.weights
      : lags.map((period, place) =>
          target === 'average' ? 1 / post : Number(target === 'first' ? place === 0 : period === target.period),
        );
  const method = METHODS[String(result.scalars.inference)];
  const relative = restriction !== 'smoothness';
  const call = rCall(
    `result <- createSensitivityResults${relative ? '_relativeMagnitudes' : ''}`,
    `b, V, numPrePeriods = ${pre}, numPostPeriods = ${post}`,
    restriction === 'relative-smoothness' && 'bound = "deviation from linear trend"',
    rCall(`${relative ? 'Mbarvec' : 'Mvec'} = c`, ...bounds.map(String)),
    `l_vec = matrix(${rVector(weights)})`,
    `method = "${method}"`,
    sign && `biasDirection = "${sign}"`,
    monotone && `monotonicityDirection = "${monotone}"`,
    `alpha = 1 - ${level}`,
  );
  const r = [
    rCall('b <- c', ...estimates.map(String)),
    rCall('V <- matrix', rCall('c', ...covariance.flat().map(String)), 'length(b)'),
    call,
  ];
  const inR: Equivalent = {
    language: 'R',
    packages: ['HonestDiD'],
    covers: [...COVERED, 'target', 'sign', 'monotone'],
    code: r,
    differences: [GRID],
  };
  if (restriction === 'relative-smoothness') return [inR];
  const stata = kept([
    `matrix b = (${estimates.join(', ')})`,
    `matrix V = (${covariance.map((row) => row.join(', ')).join(' \\ ///\n  ')})`,
    `matrix l = (${weights.join(' \\ ')})`,
    stataCall(
      ['honestdid'],
      [
        `b(b) vcov(V) l_vec(l) numpre(${pre}) mvec(${bounds.join(' ')})`,
        `delta(${relative ? 'rm' : 'sd'}) method(${method}) alpha(${Number((1 - level).toFixed(6))})`,
      ],
    ),
  ]);
  return [
    inR,
    { language: 'Stata', packages: ['honestdid'], covers: [...COVERED, 'target'], code: stata, differences: [GRID] },
  ];
}
