import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { counted, listed, quoted, rounded } from '../../../contract/wording';
import { selecting } from '../../../inference/linear/fit';
import { independentColumns } from '../../../inference/linear/independent-columns';
import {
  clusterCount,
  countsOf,
  isClustered,
  type VarianceChoice,
  varianceOf,
} from '../../../inference/linear/variance';
import type { TestRow } from '../../../inference/linear/wald';
import { range } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { labelStandardTests, readHypotheses } from '../hypotheses';
import { covarianceRows, Reporter } from '../reporter';
import { noteInexactRank, prepareSample, requireDistinct, requireResidualDf } from '../sample';
import { chooseVariance, describeVariance, notedVariance, withVariance } from '../variance-choice';
import { andersonRubinCurve, type AndersonRubinCurve, andersonRubinSet, type Piece, shapeOf } from './anderson-rubin';
import {
  type Auxiliary,
  auxiliaryRegressions,
  auxiliaryRows,
  type FirstStage,
  firstStage,
  type Regress,
  waldF,
} from './auxiliary';
import type { Options } from './options';
import { overidentificationRows } from './overidentification';
import { present } from './present';
import { partialledColumns, partialOut, type Stages } from './stages';
import { craggDonald, type StrengthRow, strengthRows } from './strength';
import { instrumentedParts, twoStageFit } from './two-stage';

const testLabels = {
  hansen: 'Hansen: the instruments agree',
  sargan: 'Sargan: the instruments agree',
  endogeneity: 'Wu-Hausman: least squares is consistent',
};

function nullValues({ null: values }: Options, count: number): readonly number[] {
  if (values.length === count) return values;
  if (values.length === 1) return range(count).map(() => values[0]);
  throw new InputError(
    `The option "null" has ${counted(values.length, 'value')} for ${counted(count, 'endogenous regressor')}. Give one, or one for each.`,
  );
}

/** The Wu-Hausman test: the first-stage residuals added to least squares. */
function endogeneityRows(
  { endogenous, outcome, weights }: Stages,
  firstStages: readonly FirstStage[],
  regress: Regress,
  notes: Notes,
): TestRow[] {
  const floors = endogenous.map(({ floor }) => floor);
  const design = independentColumns(
    [...partialledColumns(endogenous), ...firstStages.map(({ residuals }) => residuals)],
    [...floors, ...floors],
    weights,
  );
  const row = waldF('endogeneity', regress(design, outcome.partialled), endogenous.length);
  if (!row)
    notes.warn(
      'The test of endogeneity is left out: the first stage fits exactly, or the test’s covariance is singular.',
    );
  return row ? [row] : [];
}

interface WeakRobust {
  readonly test?: TestRow;
  readonly curve?: AndersonRubinCurve;
  readonly pieces?: readonly Piece[];
}

async function andersonRubin(
  stages: Stages,
  { first, reduced }: { readonly first: FirstStage; readonly reduced: Auxiliary },
  { vcov, clusters }: VarianceChoice,
  options: Options,
  regress: Regress,
  notes: Notes,
): Promise<WeakRobust> {
  const { outcome, endogenous, instruments } = stages;
  const values = nullValues(options, endogenous.length);
  const enough = !isClustered(vcov) || clusterCount(clusters) > instruments.kept.length;
  const underNull = values.every((value) => value === 0)
    ? reduced
    : regress(instruments, outcome.partialled, { less: { columns: partialledColumns(endogenous), slopes: values } });
  const test = enough ? waldF('andersonRubin', underNull) : undefined;
  const curve = test && endogenous.length === 1 ? andersonRubinCurve(stages, first, regress) : undefined;
  if (!test || (endogenous.length === 1 && !curve)) {
    notes.warn(
      `The Anderson-Rubin ${test ? 'set is' : 'test and set are'} left out: the covariance of the instruments’ coefficients is singular` +
        `${enough ? '' : ', since there are no more clusters than instruments. Use fewer instruments'}.`,
    );
  }
  const pieces = curve && (await andersonRubinSet(curve, options.level));
  if (pieces?.length === 0) {
    notes.warn(
      'The Anderson-Rubin set is empty: no one effect fits all the instruments. They contradict each other; this does not mean that the estimate is precise.',
    );
  }
  return { test, curve, pieces };
}

/** Warns of weak instruments, and says whether they are. */
function noteWeakness(strength: readonly StrengthRow[], notes: Notes): boolean {
  const untested = strength.filter(({ statistic }) => statistic === undefined).map(({ term }) => quoted(term));
  if (untested.length)
    notes.warn(
      `There is no first-stage F test for ${listed(untested)}: the first stage fits exactly, or there are too few clusters for the instruments.`,
    );
  const [{ effectiveF = Infinity, critical = 0 }] = strength;
  if (effectiveF < critical) {
    notes.warn(
      `The instruments are weak: the effective F is ${rounded(effectiveF)}, below its critical value of ${rounded(critical)}. ` +
        'The usual interval is unreliable; report the Anderson-Rubin set.',
    );
  }
  const weak = strength.filter(({ conditionalF = Infinity }) => conditionalF < 10).map(({ term }) => quoted(term));
  if (weak.length)
    notes.warn(
      `The instruments are weak for ${listed(weak)}: the conditional F is below 10. The usual intervals are unreliable; use the Anderson-Rubin test.`,
    );
  return effectiveF < critical;
}

export async function estimate(given: Frame, options: Options, { notes }: RunContext): Promise<Fit> {
  const { level } = options;
  requireDistinct(given, ['outcome', 'endogenous', 'instruments', 'covariates']);
  const sample = prepareSample(given, ['endogenous', 'instruments'], options.singletons, notes);
  const { data, factors, clusters } = sample;
  const choice = chooseVariance({ ...options, vcov: options.vcov ?? (clusters.length ? 'CR1S' : 'HC1') }, clusters);
  const stages = partialOut(sample, notes);
  const { absorber, weights, outcome, endogenous, covariateNames, instruments, instrumentNames } = stages;
  const removed = countsOf(
    { rows: data.rows, factors, absorber, parameters: absorber.rank + covariateNames.length },
    choice,
  );
  const firstStageDf = data.rows - removed.parameters - instrumentNames.length;
  requireResidualDf({ rows: data.rows, parameters: data.rows - firstStageDf });

  const regress = auxiliaryRegressions(choice, removed, weights);
  const firstStages = endogenous.map(({ partialled }) => firstStage(instruments, partialled, regress));
  const instrumented = instrumentedParts(
    stages,
    firstStages.map(({ residuals }) => residuals),
  );
  const { fitted } = instrumented;
  const fit = twoStageFit(stages, instrumented, factors);
  noteInexactRank(fit, notes);
  const reporter = new Reporter(fit, notedVariance(fit, choice, notes), level, notes);
  const names = endogenous.map(({ name }) => name);
  const terms = { kept: [...covariateNames, ...names], asked: [...stages.askedCovariates, ...names] };
  const order = [...names, ...covariateNames];
  const contrasts = selecting(
    order.length,
    order.map((term) => terms.kept.indexOf(term)),
  );

  const reduced = regress(instruments, outcome.partialled);
  const strength = strengthRows(stages, firstStages, fitted, firstStageDf, regress);
  const weak = noteWeakness(strength, notes);
  const robust = fit.perfect
    ? {}
    : await andersonRubin(stages, { first: firstStages[0], reduced }, choice, options, regress, notes);
  const oneWay = clusters.length === 1 && clusters[0].count > 1;
  const tests = [
    ...(robust.test ? [robust.test] : []),
    ...overidentificationRows(stages, fit, choice, notes),
    ...(fit.perfect ? [] : endogeneityRows(stages, firstStages, regress, notes)),
    ...reporter.tests(
      readHypotheses(options.tests, terms, [...Object.keys(testLabels), 'andersonRubin']),
      oneWay ? () => varianceOf(fit, withVariance(choice, 'CR1')) : undefined,
    ),
  ];
  const tables = {
    coefficients: reporter.rows(order, contrasts),
    andersonRubin: robust.pieces?.map((piece, place) => ({ term: String(place + 1), ...piece })) ?? [],
    strength,
    tests: labelStandardTests(tests, {
      ...testLabels,
      andersonRubin: `Anderson-Rubin: the effect is ${options.null.join(', ')}`,
    }),
    ols: auxiliaryRows(regress(stages.regressors, outcome.partialled), names, level),
    firstStage: names.flatMap((name, j) =>
      auxiliaryRows(
        firstStages[j],
        instrumentNames.map((instrument) => `${name}:${instrument}`),
        level,
      ),
    ),
    reducedForm: auxiliaryRows(reduced, instrumentNames, level),
    covariance: covarianceRows(order, reporter.covariance(contrasts), notes),
  };
  return {
    tables,
    scalars: {
      observations: data.rows,
      clusters: clusters.length ? clusterCount(clusters) : undefined,
      parameters: fit.parameters,
      craggDonald: craggDonald(stages, firstStages, fitted, firstStageDf),
      arShape: robust.pieces && shapeOf(robust.pieces),
      arPieces: robust.pieces?.length,
      ...sample.dropped,
    },
    inference: describeVariance(choice),
    fixedEffects: data.names('fixedEffects'),
    present: () => present({ ...tables, ...robust, stages, fitted, weak, level, outcomeLabel: data.label('outcome') }),
  };
}
