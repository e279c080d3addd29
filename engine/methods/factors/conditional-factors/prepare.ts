import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { matrix } from '../../../numerics/matrix';
import { extent, gather, groupCounts, ones, range, standardDeviation } from '../../../numerics/vector';
import { groupRows, listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel, type Panel } from '../../../panel/panel-index';
import { basisTerms, transformed, variable, type Variable } from './basis';
import type { Cells } from './cells';
import type { Model, Options } from './options';

export interface Sample extends Panel {
  readonly outcomeName: string;
  readonly cells: Cells;
  /** The columns of x, the constant first. */
  readonly terms: readonly string[];
  /** The characteristics and the states, before the basis is made of them. */
  readonly variables: readonly Variable[];
  /** Each cell's fold, where a column gives them. */
  readonly foldOf?: Int32Array;
}

function checkRoles(data: Frame, model: Model): void {
  const refuse = (problem: string, instead: Model): never => {
    throw new InputError(`The model ${quoted(model)} ${problem}, or choose the model ${quoted(instead)}.`, [
      { label: `Use the ${instead} model`, patch: { options: { model: instead } } },
    ]);
  };
  const [covariates, states] = ['covariates', 'states'].map((role) => listed(data.names(role).map(quoted)));
  if (covariates && (model === 'classical' || model === 'stateVarying')) {
    refuse(`takes no covariates. Remove ${covariates}`, 'unconstrained');
  }
  if (states && model === 'classical') refuse(`takes no states. Remove ${states}`, 'stateVarying');
  if (!states && model === 'stateVarying')
    refuse('needs states, which all units share in a period. Add one', 'classical');
  if (states && (model === 'homogeneous' || model === 'semiparametric')) {
    refuse(`takes no states, which are collinear with each period's constant. Remove ${states}`, 'unconstrained');
  }
}

function readVariables(data: Frame, role: string): Variable[] {
  return data.names(role).map((name) => {
    const read = variable(name, data.numbersIn(name));
    if (read.limits[0] < read.limits[1]) return read;
    throw new InputError(
      `${quoted(name)} is constant, and the model has a constant already. Remove it from the ${role}.`,
    );
  });
}

function requireCommon({ name, values }: Variable, { time }: Panel): void {
  const common = new Float64Array(time.count);
  for (let row = 0; row < values.length; row++) common[time.codes[row]] = values[row];
  const row = values.findIndex((value, at) => value !== common[time.codes[at]]);
  if (row < 0) return;
  throw new InputError(
    `The state ${quoted(name)} differs across units in ${time.name} ${time.labels[time.codes[row]]}. ` +
      'A state must be the same for all units in a period; give it as a covariate instead.',
  );
}

function warnOfScales(variables: Variable[], notes: Notes): void {
  const spreads = variables.map(({ values }) => standardDeviation(values));
  const [least, greatest] = extent(spreads);
  if (!(greatest >= 10 * least)) return;
  const [narrow, wide] = [least, greatest].map((spread) => quoted(variables[spreads.indexOf(spread)].name));
  notes.warn(
    `${wide} varies over ten times as much as ${narrow}. One penalty covers both, so their units change the answer: ` +
      'rank or standardize them.',
  );
}

function warnOfShortUnits({ unit, time }: Panel, notes: Notes): void {
  const counts = groupCounts(unit.codes, unit.count);
  const short = range(unit.count).filter((i) => 3 * counts[i] < time.count);
  if (short.length === 0) return;
  notes.warn(
    `Under a third of the periods are seen for ${unit.name} ${listedLevels(unit, short)}, whose ` +
      'own coefficients are then poorly determined. Consider raising "minPeriods".',
  );
}

export function prepareSample(given: Frame, options: Options, notes: Notes): Sample {
  const { model, minPeriods } = options;
  checkRoles(given, model);
  const complete = given.dropMissing(notes);
  const { codes, count } = indexPanel(complete).unit;
  const rowCounts = groupCounts(codes, count);
  const reason = `of units with fewer than ${counted(minPeriods, 'usable period')} ("minPeriods")`;
  const data = complete.keep((row) => rowCounts[codes[row]] >= minPeriods, reason, notes);
  const panel = indexPanel(data);
  const { unit, time } = panel;
  if (unit.count < 2 || time.count < 2) {
    const size = `${counted(unit.count, 'unit')} and ${counted(time.count, 'period')}`;
    throw new InputError(`A factor model needs at least 2 units and 2 periods; the data have ${size}.`);
  }
  const outcome = variable(data.name('outcome'), data.numbers('outcome'));
  if (outcome.limits[0] === outcome.limits[1]) {
    throw new InputError(`${quoted(outcome.name)} is constant: there is nothing to explain.`);
  }
  const covariates = readVariables(data, 'covariates').map((one) => transformed(one, time, options.transform));
  const states = readVariables(data, 'states');
  for (const state of states) requireCommon(state, panel);
  warnOfScales([...covariates, ...states], notes);
  if (model !== 'homogeneous') warnOfShortUnits(panel, notes);

  // By period, then by unit, so that the order of the rows never matters.
  const byUnit = groupRows(unit.codes, unit.count).rows;
  const { starts, rows: places } = groupRows(gather(time.codes, byUnit), time.count);
  const rows = places.map((place) => byUnit[place]);
  const terms = basisTerms(covariates, states, options);
  const p = terms.length + 1;
  const x = ones(rows.length * p);
  const stretch = model === 'semiparametric' ? 1 / Math.sqrt(unit.count) : 1;
  terms.forEach(({ values }, j) => {
    for (let cell = 0; cell < rows.length; cell++) x[cell * p + j + 1] = stretch * values[rows[cell]];
  });
  const fold = data.has('fold') ? data.factor('fold') : undefined;
  return {
    ...panel,
    outcomeName: outcome.name,
    terms: ['(Intercept)', ...terms.map(({ name }) => name)],
    variables: [...covariates, ...states],
    foldOf: fold && rows.map((row) => fold.codes[row]),
    cells: {
      model,
      units: unit.count,
      periods: time.count,
      starts,
      unitOf: rows.map((row) => unit.codes[row]),
      y: gather(outcome.values, rows),
      x: matrix(rows.length, p, x),
      own: model === 'homogeneous' ? 0 : model === 'semiparametric' ? 1 : p,
    },
  };
}
