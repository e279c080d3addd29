import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { defineTask } from '../../../contract/task';
import { multiplierDraws, uniformCritical } from '../../../inference/multiplier-bootstrap';
import { waldFromContributions } from '../../../inference/wald';
import { columnOf } from '../../../numerics/matrix';
import { mean, norm, range, tabulate } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import { eventTimeOf, sharesIn } from '../cells/averages';
import { type Clusters, sumByCluster } from '../cells/clusters';
import { spreadOverDraws } from '../cells/resampling';
import { fitModel } from './choose';
import { contributionsOf, effectPart, loadingPart } from './contributions';
import { type Effects, effectsOf, type Layout } from './effects';
import type { Imputation, Model, Settings } from './model';
import type { Options } from './options';
import { type FactorPanel, withUnits } from './panel';
import { transform, type Transformed } from './transform';

export interface Estimation {
  readonly panel: FactorPanel;
  readonly clusters: Clusters;
  readonly settings: Settings;
  readonly transformed: Transformed;
  readonly model: Model;
  readonly layout: Layout;
  readonly effects: Effects;
}

/** The sampling error of each value and then of each common slope. */
export interface Errors {
  se(place: number): number;
  /** A vector whose inner products with the others are covariances. */
  spread(place: number): Float64Array;
  /** Draws of the deviations of the given values. */
  draws(places: readonly number[]): Promise<Float64Array[]>;
}

/** Analytic contributions summed by cluster, made one at a time so that only those asked for are held. */
export function analyticTerms(estimation: Estimation): {
  ofValue(place: number, naive: boolean): Float64Array;
  loadingsTest(): Row | undefined;
} {
  const { panel, clusters, settings, transformed, model, layout, effects } = estimation;
  const { cells, averages } = layout;
  const { values, sizes } = effects;
  const imputations = effects.imputations as Imputation[];
  const influence = model.influence();
  const contributions = contributionsOf(panel, transformed, model, imputations, influence, settings.twoWay);

  function ofValue(place: number, naive: boolean): Float64Array {
    if (place >= values.length) {
      const terms = new Float64Array(panel.y.rows);
      terms.set(columnOf(influence, influence.cols - model.slopes.length + place - values.length));
      return sumByCluster(clusters, terms);
    }
    const average = averages[place - cells.length];
    const [members, shares] = average ? [average.members, sharesIn(average, values, sizes)] : [[place], [1]];
    const byPeriod = new Map(members.map((member) => [cells[member].cohort, new Float64Array(panel.y.cols)]));
    members.forEach((member, at) => (byPeriod.get(cells[member].cohort)![cells[member].period] = shares[at]));
    const parts = [...byPeriod].map(([group, weights]) => effectPart(model, imputations[group], group, weights));
    const terms = contributions(parts, { parameters: !naive, periodEffects: settings.corrected });
    for (const [at, member] of settings.corrected ? members.entries() : []) {
      const { cohort } = cells[member];
      const throughShare = (shares[at] * (values[member] - values[place])) / sizes[cohort];
      for (let unit = panel.groupStarts[cohort]; unit < panel.groupStarts[cohort + 1]; unit++)
        terms[unit] += throughShare;
    }
    return sumByCluster(clusters, terms);
  }

  /** Appendix E: every cohort's mean loadings equal those of the never treated. */
  function loadingsTest(): Row | undefined {
    const pairs = panel.starts.flatMap((_, group) =>
      group ? range(model.factors.cols).map((factor) => ({ group, factor })) : [],
    );
    return waldFromContributions(
      'loadings',
      pairs.map(({ group, factor }) => imputations[group].loadings[factor] - imputations[0].loadings[factor]),
      pairs.map(({ group, factor }) => {
        const parts = [loadingPart(imputations[group], group, factor, 1), loadingPart(imputations[0], 0, factor, -1)];
        return sumByCluster(clusters, contributions(parts, { parameters: true, periodEffects: true }));
      }),
    );
  }
  return { ofValue, loadingsTest };
}

export function analyticErrors(ofValue: (place: number) => Float64Array, draws: number, context: RunContext): Errors {
  return {
    se: (place) => norm(ofValue(place)),
    spread: ofValue,
    draws: (places) => multiplierDraws(places.map(ofValue), draws, 'rademacher', context),
  };
}

interface Resampling extends Pick<Estimation, 'panel' | 'settings' | 'layout'> {
  readonly count: number;
  /** Absent when units are resampled within their groups. */
  readonly members?: ReturnType<typeof groupRows>;
}

const withSlopes = ({ values, imputations }: Effects, { slopes }: Model, cohortSlopes: boolean): Float64Array => {
  const own = cohortSlopes
    ? imputations.slice(1).flatMap((found) => [...(found?.slopes ?? slopes.map(() => NaN))])
    : [];
  return Float64Array.from([...values, ...slopes, ...own]);
};

const resample = defineTask(
  'factor-did.bootstrap',
  ({ panel, settings, layout, count, members }: Resampling) =>
    (_, random) => {
      const { groupStarts } = panel;
      const picks = members
        ? range(members.starts.length - 1).flatMap(() => {
            const cluster = random.below(members.starts.length - 1);
            return [...members.rows.subarray(members.starts[cluster], members.starts[cluster + 1])];
          })
        : panel.starts.flatMap((_start, group) => {
            const size = groupStarts[group + 1] - groupStarts[group];
            return range(size).map(() => groupStarts[group] + random.below(size));
          });
      const drawn = withUnits(panel, Int32Array.from(picks).sort());
      const found = attempt(() => {
        const transformed = transform(drawn, settings.twoWay);
        const model = fitModel(drawn, transformed, count, settings);
        return withSlopes(effectsOf(drawn, transformed, model, layout, settings), model, settings.cohortSlopes);
      });
      return found instanceof InputError ? new Float64Array() : found;
    },
);

/** Redoes everything with the number of factors fixed. Each cohort's own slopes, if any, follow the common ones. */
export async function bootstrapErrors(
  { panel, clusters, settings, layout, model, effects }: Estimation,
  draws: number,
  context: RunContext,
): Promise<Errors> {
  const members = clusters.trivial ? undefined : groupRows(clusters.codes, clusters.count);
  const found = await context.map(resample, { panel, settings, layout, count: model.factors.cols, members }, draws, {
    label: 'Bootstrap',
  });
  const errors = spreadOverDraws(withSlopes(effects, model, settings.cohortSlopes), found, context.notes);
  const deviations = (place: number): Float64Array => {
    const values = tabulate(draws, (draw) => found[draw][place] ?? NaN);
    const centre = mean(values.filter(Number.isFinite));
    return values.map((value) => (Number.isFinite(value) ? value - centre : 0));
  };
  return {
    se: (place) => errors[place],
    spread(place) {
      const values = deviations(place);
      const factor = errors[place] / norm(values);
      return values.map((value) => value * factor);
    },
    draws: (places) => Promise.resolve(places.map(deviations)),
  };
}

/** The multiple of the standard error that covers every effect after treatment at once. */
export async function bandCritical(
  { layout }: Estimation,
  errors: Errors,
  noise: number,
  { level }: Options,
): Promise<number | undefined> {
  const { cells, averages } = layout;
  const places = averages
    .flatMap(({ table, members }, row) =>
      table === 'event' && eventTimeOf(cells[members[0]]) >= 0 ? [cells.length + row] : [],
    )
    .filter((place) => errors.se(place) > noise);
  return places.length ? uniformCritical(await errors.draws(places), places.map(errors.se), level) : undefined;
}
