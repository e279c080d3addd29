import { InputError } from '../../../contract/errors';
import type { WorkingModel } from '../../../inference/linear/adjustment';
import { dummyColumns, fitLinear, type LinearFit, requireRoom } from '../../../inference/linear/fit';
import { combineColumns } from '../../../numerics/products';
import { addScaledInPlace, gather, tabulate } from '../../../numerics/vector';
import { findSingletons, type Grouping } from '../../../panel/absorb';
import { addEffectsInPlace, levelSizes } from '../../../panel/absorb/levels';
import type { Factor } from '../../../panel/factor';
import { joinRegressors, type Regressors } from '../../../panel/frame';
import { rowsWhere } from '../../../panel/table';
import { demeaned, demeaningShares, groupMeans, regressorMeans } from '../random-intercepts';
import { intercept, NO_REGRESSORS, picked } from '../sample';
import { type Components, varianceComponents } from './components';
import type { ModelName, Options } from './options';
import { factorOver, type LevelPanel, subsetOf } from './panel';

/** The name of a column whose coefficient is not listed. */
export const UNLISTED = '';

/** One of the six models, as least squares on transformed data. */
export interface PanelModel {
  readonly fit: LinearFit;
  /** Of the fit's regressors, kept or not. */
  readonly names: readonly string[];
  readonly cluster: Factor;
  /** Each transformed row's period; absent for unit means. */
  readonly period?: Grouping;
  readonly workingModel?: WorkingModel;
  /** The fitted values in levels, without unit effects, for every row of the panel. */
  readonly index?: () => Float64Array;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const unlisted = (columns: readonly Float64Array[]): Regressors => ({ names: columns.map(() => UNLISTED), columns });

const indexOf = (fit: LinearFit, { columns }: Regressors, rows: number): Float64Array =>
  combineColumns(
    fit.kept.map((place) => columns[place]),
    fit.coefficients,
    rows,
  );

export const meanName = (name: string): string => `mean(${name})`;

/** The models of one panel. Each is fitted when first asked for, since the tests and the comparison share them. */
export class PanelModels implements Record<ModelName, () => PanelModel> {
  constructor(
    readonly panel: LevelPanel,
    readonly options: Options,
  ) {}

  private periodEffects(period: Grouping): Grouping[] {
    return this.options.timeEffects ? [period] : [];
  }

  private readonly dummies = once((): Regressors => {
    const { period, data } = this.panel;
    if (!this.options.timeEffects) return NO_REGRESSORS;
    requireRoom(data.rows, 8 * period.count, 'Between and random-effects models need the period effects as columns.');
    return unlisted(dummyColumns(data.time(), 1));
  });

  /** An intercept, any period dummies, and the covariates. */
  private readonly design = once((): Regressors => {
    const constant = intercept(this.panel.data.rows);
    return joinRegressors(
      this.options.timeEffects ? unlisted(constant.columns) : constant,
      this.dummies(),
      this.panel.covariates,
    );
  });

  private readonly means = once(() => ({
    outcome: groupMeans(this.panel.unit, this.panel.outcome),
    regressors: this.design().columns.map((values) => regressorMeans(this.panel.unit, values)),
  }));

  /** The within regression with the units seen once, which change neither its slopes nor its residual degrees of freedom. */
  readonly withinAll = once((): LinearFit => {
    const { outcome, covariates, unit, period } = this.panel;
    return fitLinear({ outcome, regressors: covariates.columns, factors: [unit, ...this.periodEffects(period)] });
  });

  readonly components = once((): Components =>
    varianceComponents(
      this.withinAll(),
      this.means(),
      new Float64Array(levelSizes(this.panel.unit)),
      this.options.varianceComponents,
    ),
  );

  readonly pooled = once((): PanelModel => {
    const { outcome, covariates, cluster, period } = this.panel;
    const { names, columns } = this.options.timeEffects ? covariates : this.design();
    const fit = fitLinear({ outcome, regressors: columns, factors: this.periodEffects(period) });
    return { fit, names, cluster, period, index: () => tabulate(fit.rows, (row) => outcome[row] - fit.residuals[row]) };
  });

  readonly between = once((): PanelModel => {
    const { cluster, clusterOfUnit, data } = this.panel;
    const fit = fitLinear(this.means());
    return {
      fit,
      names: this.design().names,
      cluster: { ...cluster, codes: clusterOfUnit },
      index: () => indexOf(fit, this.design(), data.rows),
    };
  });

  readonly within = once((): PanelModel => {
    const { outcome, covariates, unit, cluster, period } = this.panel;
    const all = this.withinAll();
    const index = (): Float64Array => {
      const fitted = indexOf(all, covariates, all.rows);
      const left = outcome.slice();
      addScaledInPlace(left, -1, fitted);
      if (this.options.timeEffects) addEffectsInPlace(fitted, period, all.absorber.split(left).effects[1]);
      return fitted;
    };
    const alone = findSingletons(all.factors);
    if (!alone) return { fit: all, names: covariates.names, cluster, period, index };
    const rows = rowsWhere(all.rows, (row) => !alone[row]);
    if (rows.length === 0)
      throw new InputError(
        'The within model has no row left: every row is alone in its unit or period. It needs units seen at least twice.',
      );
    const regressors = covariates.columns.map((values) => gather(values, rows));
    const factors = [unit, ...this.periodEffects(period)].map((factor) => subsetOf(factor, rows));
    const fit = fitLinear({ outcome: gather(outcome, rows), regressors, factors });
    return {
      fit,
      names: covariates.names,
      cluster: factorOver(cluster, rows),
      period: { ...period, codes: rows.map((row) => period.codes[row]) },
      index,
    };
  });

  /** `rows` are the panel's rows that have a previous period. */
  differenced(withIntercept: boolean): PanelModel & { readonly rows: Int32Array } {
    const { outcome, covariates, previous, cluster } = this.panel;
    const rows = rowsWhere(previous.length, (row) => previous[row] >= 0);
    if (rows.length === 0)
      throw new InputError(
        'No unit is seen in two adjacent periods, so there are no first differences. Choose another model.',
      );
    const difference = (values: Float64Array): Float64Array => {
      const changes = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) changes[i] = values[rows[i]] - values[previous[rows[i]]];
      return changes;
    };
    const period = { ...this.panel.period, codes: rows.map((row) => this.panel.period.codes[row]) };
    const constant = withIntercept && !this.options.timeEffects ? intercept(rows.length) : NO_REGRESSORS;
    const { names, columns } = joinRegressors(constant, { ...covariates, columns: covariates.columns.map(difference) });
    const fit = fitLinear({ outcome: difference(outcome), regressors: columns, factors: this.periodEffects(period) });
    return { fit, names, cluster: factorOver(cluster, rows), period, rows };
  }

  readonly firstDifference = once((): PanelModel => this.differenced(this.options.differenceIntercept));

  private generalized(design: Regressors): PanelModel {
    const { outcome, unit, cluster, period } = this.panel;
    const { unitVariance, errorVariance } = this.components();
    const ratio = unitVariance / errorVariance;
    const shares = demeaningShares(unit, ratio);
    const fit = fitLinear({
      outcome: demeaned(unit, outcome, shares),
      regressors: design.columns.map((values) => demeaned(unit, values, shares)),
    });
    const workingModel = { kind: 'randomIntercepts', groups: unit, ratio } as const;
    return { fit, names: design.names, cluster, period, workingModel, index: () => indexOf(fit, design, fit.rows) };
  }

  readonly random = once((): PanelModel => this.generalized(this.design()));

  readonly mundlak = once((): PanelModel => {
    const { unit, covariates } = this.panel;
    const { outcome, regressors: means } = this.means();
    const first = 1 + this.dummies().columns.length;
    const onRows = (place: number): Float64Array => gather(means[place], unit.codes);
    // In a balanced panel the dummies' means are constant, and are not worth a column each.
    const ofDummies = fitLinear({ outcome, regressors: means.slice(0, first) }).kept.slice(1);
    const varying = this.withinAll().kept;
    const ofCovariates = {
      names: picked(covariates, varying).names.map(meanName),
      columns: varying.map((place) => onRows(first + place)),
    };
    return this.generalized(joinRegressors(this.design(), unlisted(ofDummies.map(onRows)), ofCovariates));
  });
}
