import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { counted, quoted } from '../../../contract/wording';
import { chiSquareRow, type TestRow, waldStatistic } from '../../../inference/linear/wald';
import { estimateRow } from '../../../inference/rows';
import { entry, type Matrix, scale, submatrix } from '../../../numerics/matrix';
import { gramOfColumns, sandwich } from '../../../numerics/products';
import { dot, range, sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { keyedPanel } from '../panel-keys';
import { covarianceRows } from '../reporter';
import { INTERCEPT, keptNames } from '../sample';
import { type Equation, seriesOf, stack, type Stacked } from './equations';
import { gmmStep, type Moments, momentsOf, unitMoments, weightRoot, windmeijer } from './gmm';
import { buildInstruments } from './instruments';
import type { Options } from './options';
import { present } from './present';
import { boundRows, instrumentRows, longRunRows, persistenceRow } from './summaries';
import { readLagSources, readTerms, type Term } from './terms';
import { autocorrelationRows, levelsRows, noteTestResults } from './tests';

const rowsIn = (equations: readonly Equation[], inLevels: boolean): number =>
  sum(equations.filter((equation) => equation.inLevels === inLevels).map(({ present: flags }) => sum(flags)));

function checkTerms(asked: readonly Term[], { terms }: Stacked, outcome: string, notes: Notes): void {
  const why =
    'collinear with the other terms after the transformation, as is a regressor that never changes within a unit or, with period effects, one common to all units';
  keptNames(
    asked.map(({ name }) => name),
    terms.map((term) => asked.indexOf(term)),
    notes,
    why,
  );
  if (terms.some(({ column }) => column === outcome)) return;
  throw new InputError(
    `The lags of ${quoted(outcome)} cannot be estimated: its changes do not vary between units. Check the outcome, and that there are several units.`,
  );
}

function solve(
  moments: Moments,
  options: Options,
  notes: Notes,
): { coefficients: Float64Array; covariance: Matrix; tests: TestRow[] } {
  const { equations, instruments, slopes } = moments;
  const first = gmmStep(moments, instruments.firstWeight);
  const squares = (columns: readonly Float64Array[]): number =>
    sum(columns.map((values, e) => (equations[e].inLevels ? 0 : dot(values, values))));
  if (squares(first.residuals) <= 1e-20 * squares(equations.map(({ outcome }) => outcome))) {
    throw new InputError(
      'The model fits the changes in the outcome exactly, so the moments have no variance to estimate. Use more units or fewer regressors.',
    );
  }
  const errorVariance = squares(first.residuals) / (2 * rowsIn(equations, false));
  const scores = unitMoments(moments, first);
  const momentCovariance = gramOfColumns(scores);
  const { root, singular } = weightRoot(momentCovariance);
  if (singular) {
    notes.warn(
      'The covariance of the moments is singular (more instruments than units, or a thinly observed period), so the second step and Hansen’s test use a ' +
        'generalised inverse and depend on that choice. Collapse the instruments or limit their depth.',
    );
  }
  const second = attempt(() => gmmStep(moments, root));
  const step = options.steps === 1 ? first : second;
  if (step instanceof InputError) throw step;
  const robust = sandwich(first.influence, momentCovariance);
  const covariance = {
    robust: () => (step === first ? robust : windmeijer(moments, step, scores, robust)),
    classical: () => (step === first ? scale(first.bread, errorVariance) : step.bread),
  }[options.vcov]();

  const ownScores = step === first ? scores : unitMoments(moments, step);
  const tests = [1, 2].flatMap((order) => autocorrelationRows(moments, step, ownScores, covariance, order, notes));
  const df = instruments.list.length - slopes.cols;
  if (df === 0) notes.convention('With as many instruments as parameters, their validity cannot be tested.');
  if (df > 0 && !(second instanceof InputError)) {
    tests.push(
      chiSquareRow('hansen', second.criterion, df),
      ...levelsRows(moments, momentCovariance, second.criterion, notes),
    );
  }
  if (df > 0 && options.estimator === 'difference')
    tests.push(chiSquareRow('sargan', first.criterion / errorVariance, df));
  return { coefficients: step.coefficients, covariance, tests };
}

function noteAssumptions({ estimator, steps, vcov }: Options, instruments: number, units: number, notes: Notes): void {
  if (instruments > units) {
    notes.warn(
      `There are ${counted(instruments, 'instrument')} for ${counted(units, 'unit')}. So many bias the estimates and weaken Hansen’s test: collapse them or limit their depth.`,
    );
  }
  if (steps === 2 && vcov === 'classical')
    notes.warn(
      'Classical two-step standard errors are far too small. Use the robust ones, which have Windmeijer’s correction.',
    );
  notes.convention(
    'Standard errors have no small-sample factor, and p-values use the normal distribution. A missing instrument counts as zero.',
  );
  if (estimator !== 'system') return;
  notes.convention(
    'System GMM also assumes that the exogenous covariates are uncorrelated with the unit effects, and that the series do not start systematically ' +
      'far from their steady states. Period dummies are instruments in the level equation only.',
  );
}

function describeErrors({ steps, vcov }: Options, unit: string): string {
  if (vcov === 'classical') return `classical ${steps === 1 ? 'one' : 'two'}-step standard errors`;
  return `${steps === 1 ? 'robust one-step' : 'Windmeijer-corrected two-step'} standard errors, by ${unit}`;
}

export function estimate(given: Frame, options: Options, { notes, brief }: RunContext): Fit {
  const { level, timeEffects } = options;
  if (given.has('cluster') && given.name('cluster') !== given.name('unit')) {
    throw new InputError(
      `Dynamic GMM clusters by the unit, ${quoted(given.name('unit'))}, and cannot use ${quoted(given.name('cluster'))}. Remove the "cluster" column.`,
      [{ label: 'Cluster by the unit', patch: { columns: { cluster: '' } } }],
    );
  }
  const panel = keyedPanel(given, notes);
  const { data } = panel;
  if (options.lags + 2 > panel.time.count) {
    throw new InputError(
      `There is no differenced equation: ${counted(options.lags, 'lag')} of the outcome take ${options.lags + 2} adjacent periods, and the data have ${panel.time.count}.`,
    );
  }
  const outcome = data.name('outcome');
  const [asked, sources] = [readTerms(data, options), readLagSources(data, options)];
  const series = seriesOf(data, panel);
  const stacked = stack(series, outcome, asked, panel, options);
  const { equations, constants, terms } = stacked;
  checkTerms(asked, stacked, outcome, notes);
  const instruments = buildInstruments(stacked, sources, series, options);
  const [count, parameters] = [instruments.list.length, constants + terms.length];
  if (count < parameters) {
    throw new InputError(
      `The model has ${counted(count, 'instrument')} for ${counted(parameters, 'parameter')}, and needs at least as many. Allow deeper instrument lags, or use fewer regressors.`,
    );
  }
  const units = range(panel.unit.count).filter((code) => equations.some(({ present: flags }) => flags[code])).length;
  if (units < 2) throw new InputError('Only one unit has enough adjacent periods. Dynamic GMM needs many units.');
  noteAssumptions(options, count, units, notes);
  const { coefficients, covariance, tests } = solve(momentsOf(equations, instruments, parameters), options, notes);

  const own = terms.map((_, place) => constants + place);
  const slopes = { terms, estimates: coefficients.slice(constants), covariance: submatrix(covariance, own, own) };
  const wald = waldStatistic(slopes.estimates, slopes.covariance);
  if (wald === undefined)
    notes.warn(
      'The covariance of the coefficients is not positive definite, so their joint test, and any standard error that is not positive, are left out.',
    );
  else tests.push(chiSquareRow('wald', wald, terms.length));
  noteTestResults(tests, notes);
  const withIntercept = constants > 0 && !timeEffects;
  const names = [...terms.map(({ name }) => name), ...(withIntercept ? [INTERCEPT] : [])];
  const places = withIntercept ? [...own, 0] : own;
  const tables = {
    coefficients: places.map((place, i) =>
      estimateRow(names[i], coefficients[place], Math.sqrt(entry(covariance, place, place)), level),
    ),
    longRun: longRunRows(slopes, outcome, level, notes),
    tests,
    bounds: brief ? [] : boundRows(stacked, outcome, timeEffects),
    instruments: instrumentRows(instruments.list, timeEffects),
    covariance: covarianceRows(names, submatrix(covariance, places, places), notes),
  };
  const scalars = {
    observations: rowsIn(equations, options.estimator === 'system'),
    differencedObservations: rowsIn(equations, false),
    units,
    instruments: count,
    parameters,
  };
  notes.dropped.push({
    reason: 'that lack a value or a lag, and serve only as lags and instruments',
    rows: data.rows - scalars.observations,
  });
  return {
    tables,
    scalars,
    inference: describeErrors(options, panel.unit.name),
    fixedEffects: [panel.unit.name, ...(timeEffects ? [panel.time.name] : [])],
    present: () =>
      present({
        ...tables,
        ...scalars,
        slopes,
        persistence: persistenceRow(slopes, outcome, level),
        outcome,
        outcomeLabel: data.label('outcome'),
        level,
      }),
  };
}
