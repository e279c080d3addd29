import { attempt, InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { fitLinear, type LinearFit, selecting } from '../../../inference/linear/fit';
import { classicalCovariance, isClustered, varianceOf } from '../../../inference/linear/variance';
import { chiSquareRow, fTestRow, type TestRow } from '../../../inference/linear/wald';
import { cholesky } from '../../../numerics/cholesky';
import { twoSidedP } from '../../../numerics/distributions';
import { solve } from '../../../numerics/lu';
import { diagonal, scale, scaleColumns, scaleRows, submatrix, subtract } from '../../../numerics/matrix';
import { dot, gather, tabulate } from '../../../numerics/vector';
import { levelSizes, levelSums } from '../../../panel/absorb/levels';
import { rowsWhere } from '../../../panel/table';
import { Reporter } from '../reporter';
import { withVariance } from '../variance-choice';
import { pairCorrelations } from './cross-dependence';
import { choiceFor, type ModelReport } from './inference';
import { meanName, type PanelModel, type PanelModels } from './models';
import { factorOver } from './panel';

// A test that cannot be computed throws the reason, as a phrase.

export const testLabels = {
  mundlak: 'Mundlak (robust)',
  'mundlak:standard': 'Mundlak (CR1)',
  hausman: 'Hausman',
  hausmanCommon: 'Hausman (one variance)',
  unitEffects: 'Unit effects (F)',
  breuschPagan: 'Breusch-Pagan',
  wooldridge: 'Wooldridge',
  pesaranCD: 'Pesaran’s CD',
};

const CORRELATED = 'Unit effects are correlated with the covariates.';
const meanings: Record<string, string> = {
  mundlak: CORRELATED,
  'mundlak:standard': CORRELATED,
  hausman: CORRELATED,
  hausmanCommon: CORRELATED,
  unitEffects: 'Units have different intercepts.',
  breuschPagan: 'Errors share a component within units.',
  wooldridge: 'Errors are correlated over time.',
  pesaranCD: 'Errors are correlated across units.',
};

const termOf = ({ fit, names }: PanelModel, name: string): number =>
  fit.kept.findIndex((place) => names[place] === name);

function requireResiduals(fit: LinearFit, name: string): LinearFit {
  if (fit.rows > fit.parameters && !fit.perfect) return fit;
  throw new InputError(`the ${name} regression leaves no residuals`);
}

/** The covariates whose unit means the Mundlak model can estimate. */
function comparable(models: PanelModels): string[] {
  const names = models.panel.covariates.names.filter((name) => termOf(models.mundlak(), meanName(name)) >= 0);
  if (names.length === 0) throw new InputError('no covariate varies both within and between units');
  return names;
}

function mundlakRows(models: PanelModels, main: ModelReport, notes: Notes): TestRow[] {
  const { vcov, df, level } = models.options;
  const model = models.mundlak();
  const contrasts = selecting(
    model.fit.kept.length,
    comparable(models).map((name) => termOf(model, meanName(name))),
  );
  const clustered = vcov !== 'driscollKraay' && isClustered(vcov);
  const choice = choiceFor(model, clustered ? { vcov, df } : { vcov: 'CR1S' });
  const variance =
    clustered && main.model === model ? main.variance : varianceOf(requireResiduals(model.fit, 'Mundlak'), choice);
  return new Reporter(model.fit, variance, level, notes).tests([{ name: 'mundlak', contrasts }], () =>
    varianceOf(model.fit, withVariance(choice, 'CR1')),
  );
}

function hausmanRow(models: PanelModels, common: boolean, notes: Notes): TestRow {
  const names = comparable(models);
  const [within, random] = [models.withinAll(), models.random()];
  const inWithin = names.map((name) => within.kept.indexOf(models.panel.covariates.names.indexOf(name)));
  const inRandom = names.map((name) => termOf(random, name));
  const efficient = common
    ? scale(random.fit.bread, models.components().errorVariance)
    : classicalCovariance(random.fit);
  const consistent = submatrix(classicalCovariance(within), inWithin, inWithin);
  const scales = diagonal(consistent).map((variance) => 1 / Math.sqrt(variance));
  const difference = scaleRows(
    scaleColumns(subtract(consistent, submatrix(efficient, inRandom, inRandom)), scales),
    scales,
  );
  const gaps = tabulate(
    names.length,
    (j) => scales[j] * (within.coefficients[inWithin[j]] - random.fit.coefficients[inRandom[j]]),
  );
  const solution = solve(difference, gaps);
  if (!solution) throw new InputError('the two models’ covariances have a singular difference');
  const statistic = dot(gaps, solution);
  const term = common ? 'hausmanCommon' : 'hausman';
  if (!common && !cholesky(difference)) {
    notes.warn(
      `The difference of covariances in the Hausman test is not positive definite${statistic < 0 ? ', and its statistic is negative, so it has no p-value' : ''}. ` +
        'Read the Mundlak test in its place.',
    );
  }
  notes.convention(
    'Both Hausman tests assume independent errors of equal variance. The Mundlak test asks the same question without that assumption.',
  );
  return statistic < 0 ? { term, statistic, df1: names.length } : chiSquareRow(term, statistic, names.length);
}

function unitEffectsRow(models: PanelModels): TestRow {
  const [within, pooled] = [requireResiduals(models.withinAll(), 'within'), models.pooled().fit];
  const [df1, df2] = [within.parameters - pooled.parameters, within.rows - within.parameters];
  if (df1 < 1) throw new InputError('the unit effects add nothing to the pooled model');
  return fTestRow(
    'unitEffects',
    (pooled.squares.residual - within.squares.residual) / df1 / (within.squares.residual / df2),
    df1,
    df2,
  );
}

/** Breusch and Pagan (1980), in Baltagi and Li's form for unbalanced panels. */
function breuschPaganRow(models: PanelModels): TestRow {
  const { unit } = models.panel;
  const { residuals, rows, squares } = requireResiduals(models.pooled().fit, 'pooled');
  const pairs = dot(levelSizes(unit), levelSizes(unit)) - rows;
  if (pairs === 0) throw new InputError('no unit is seen twice');
  const sums = levelSums(unit, residuals);
  return chiSquareRow('breuschPagan', ((rows * rows) / (2 * pairs)) * (dot(sums, sums) / squares.residual - 1) ** 2, 1);
}

/** Drukker (2003): uncorrelated errors have differences whose first autocorrelation is -0.5. */
function wooldridgeRow(models: PanelModels): TestRow {
  const { previous, unit } = models.panel;
  const rows = rowsWhere(previous.length, (row) => previous[row] >= 0 && previous[previous[row]] >= 0);
  const units = factorOver(unit, rows);
  if (units.count < 2) throw new InputError('it needs at least two units seen in three adjacent periods');
  const differenced = models.differenced(false);
  const { residuals } = requireResiduals(differenced.fit, 'differenced');
  const byRow = new Float64Array(previous.length);
  for (let i = 0; i < residuals.length; i++) byRow[differenced.rows[i]] = residuals[i];
  const fit = fitLinear({
    outcome: gather(byRow, rows),
    regressors: [
      gather(
        byRow,
        rows.map((row) => previous[row]),
      ),
    ],
  });
  const [variance] = varianceOf(fit, { vcov: 'CR1S', df: 'clusters', clusters: [units] }).covariance.data;
  if (fit.perfect || !(variance > 1e-12 * classicalCovariance(fit).data[0]))
    throw new InputError('its variance is zero');
  const [estimate] = fit.coefficients;
  return { ...fTestRow('wooldridge', (estimate + 0.5) ** 2 / variance, 1, units.count - 1), estimate };
}

function pesaranRow(models: PanelModels, notes: Notes): TestRow {
  const { unit, period } = models.panel;
  const { pairs, correlations, weighted } = pairCorrelations(
    unit,
    period,
    requireResiduals(models.withinAll(), 'within').residuals,
  );
  if (pairs === 0) throw new InputError('no two units share two periods');
  if (models.options.timeEffects) {
    notes.warn(
      'With period effects each period’s residuals sum to zero, so Pesaran’s statistic is not standard normal. Treat its p-value as rough.',
    );
  }
  const statistic = weighted / Math.sqrt(pairs);
  return { term: 'pesaranCD', statistic, p: twoSidedP(statistic), estimate: correlations / pairs };
}

/** The specification tests. A brief run leaves out Pesaran's, the only one whose cost can grow faster than the rows. */
export function testRows(models: PanelModels, main: ModelReport, brief: boolean, notes: Notes): TestRow[] {
  const tests: [keyof typeof testLabels, () => TestRow | TestRow[]][] = [
    ['mundlak', () => mundlakRows(models, main, notes)],
    ['hausman', () => hausmanRow(models, false, notes)],
    ['hausmanCommon', () => hausmanRow(models, true, notes)],
    ['unitEffects', () => unitEffectsRow(models)],
    ['breuschPagan', () => breuschPaganRow(models)],
    ['wooldridge', () => wooldridgeRow(models)],
    ['pesaranCD', () => (brief ? [] : pesaranRow(models, notes))],
  ];
  const leftOut = new Map<string, string[]>();
  const rows = tests.flatMap(([name, run]) => {
    const found = attempt(run);
    if (!(found instanceof InputError)) return found;
    leftOut.set(found.message, [...(leftOut.get(found.message) ?? []), quoted(testLabels[name])]);
    return [];
  });
  for (const [reason, names] of leftOut)
    notes.warn(`Left out of the tests, ${listed(names, 7)}: ${reason.replace(/\.$/, '')}.`);
  return rows.map((row) => ({ ...row, meaning: meanings[row.term] }));
}
