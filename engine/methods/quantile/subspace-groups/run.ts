import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { entry, scale } from '../../../numerics/matrix';
import { crossProduct } from '../../../numerics/products';
import { norm, range, sorted, sum } from '../../../numerics/vector';
import { levelTerm } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { memberList, relabel, unitOrder } from '../membership';
import { distancesFrom, netOutcome } from './components';
import { estimate, type Estimate } from './estimate';
import { degreesOfFreedom, fitGroups, type GroupFit, inferSlopes } from './inference';
import type { Options } from './options';
import { present } from './present';
import { readSample, type Sample } from './sample';
import { countAtBest, type Found } from './search';

const DOUBTFUL_MARGIN = 1.5;
const errorWords = {
  iid: 'classical standard errors',
  robust: 'robust standard errors',
  cluster: 'standard errors clustered by unit',
};

function inUnitOrder(found: Found, { unit }: Sample): Found {
  const { labels, former } = relabel(found.labels, unitOrder(unit));
  return {
    ...found,
    labels,
    ranks: former.map((j) => found.ranks[j]),
    dimensions: former.map((j) => found.dimensions[j]),
  };
}

function membershipRows(sample: Sample, found: Found, groups: readonly GroupFit[], notes: Notes): Row[] {
  const { unit, time, model } = sample;
  const bases = groups.map(({ factors }) => scale(factors, time.count ** -0.5));
  const distances = distancesFrom(netOutcome(model, found.slopes), bases);
  const margins = range(unit.count).map((i) => {
    const [least, second] = sorted(distances.map((own) => own[i]));
    return groups.length < 2 ? undefined : second === least ? 1 : second / least;
  });
  const doubtful = range(unit.count).filter((i) => margins[i]! < DOUBTFUL_MARGIN);
  if (doubtful.length && !sample.known) {
    notes.warn(
      `${counted(doubtful.length, 'unit')} would fit another group almost as well (margin under ${DOUBTFUL_MARGIN}): ` +
        `${memberList(unit, doubtful, 5)}. Read little into where such units fall.`,
    );
  }
  return range(unit.count).map((i) => ({ ...levelTerm(unit, i), group: found.labels[i] + 1, margin: margins[i] }));
}

function coefficientRows(
  sample: Sample,
  options: Options,
  fit: Estimate,
  groups: GroupFit[],
  df: number,
): EstimateRow[] {
  if (sample.names.length === 0) return [];
  const { covariance, correction } = inferSlopes(sample.model, sample.names, groups, df, options.se);
  return sample.names.map((name, l) => {
    const slope = fit.found.slopes[l] + (options.biasCorrect ? correction[l] : 0);
    return {
      ...estimateRow(name, slope, Math.sqrt(entry(covariance, l, l)), options.level),
      pooled: fit.pooled.slopes[l],
    };
  });
}

/** Equation (4.6) between the factor spaces of each pair of groups. */
const distanceRows = (groups: readonly GroupFit[]): Row[] =>
  groups.flatMap(({ factors: a }, j) =>
    groups.slice(j + 1).map(({ factors: b }, later) => ({
      term: `${j + 1}:${j + later + 2}`,
      label: `${j + 1} and ${j + later + 2}`,
      estimate: Math.sqrt(Math.max(0, Math.max(a.cols, b.cols) - (norm(crossProduct(a, b).data) / a.rows) ** 2)),
    })),
  );

function componentTables({ unit, time }: Sample, groups: readonly GroupFit[]): { factors: Row[]; loadings: Row[] } {
  return {
    factors: groups.flatMap(({ factors }, j) =>
      time.labels.flatMap((period, t) =>
        range(factors.cols).map((l) => ({ term: `${j + 1}:${period}:${l + 1}`, estimate: entry(factors, t, l) })),
      ),
    ),
    loadings: groups.flatMap(({ members, loadings }) =>
      members.flatMap((code, i) =>
        range(loadings.cols).map((l) => ({ term: `${unit.labels[code]}:${l + 1}`, estimate: entry(loadings, i, l) })),
      ),
    ),
  };
}

function noteFit({ found, pooled }: Estimate, { model, known }: Sample, df: number, notes: Notes): void {
  const cells = model.y.data.length;
  if (df <= 0)
    throw new InputError('These groups leave no residual degrees of freedom. Use fewer groups or smaller dimensions.');
  if (df < cells / 2) {
    notes.warn(
      `Only ${df} degrees of freedom are left of ${counted(cells, 'observation')}, so factors may be fitting noise. Try fewer.`,
    );
  }
  if (!found.converged || !pooled.converged) {
    notes.warn(
      `The ${found.converged ? 'pooled ' : ''}fit did not converge. Allow more iterations, or look for a covariate that the factors can absorb.`,
    );
  }
  if (found.cycled)
    notes.warn(
      'Assignment by loadings went round in a cycle and was stopped there. Assignment by least residual cannot cycle.',
    );
  if (known) return;
  if (countAtBest(found.scores) === 1 && found.scores.length > 1) {
    notes.warn(
      `Only one of ${found.scores.length} runs reached the best fit, so a better one may exist. Use more random starts.`,
    );
  }
  if (found.ranks.length > 1 && model.x.length) notes.convention('Standard errors take the groups as known.');
}

export async function run(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const sample = readSample(data, context.notes);
  const { model, unit, time, known } = sample;
  const raw = await estimate(sample, options, context);
  const found = inUnitOrder(raw.found, sample);
  const fit = { ...raw, found };
  const groups = fitGroups(model, found);
  const sizes = groups.map(({ members }) => members.length);
  const df = degreesOfFreedom(model, found.ranks, sizes);
  noteFit(fit, sample, df, context.notes);
  const coefficients = coefficientRows(sample, options, fit, groups, df);
  const counting = fit.softGroups === undefined ? undefined : fit.graph;
  return {
    tables: {
      coefficients,
      groups: groups.map(({ members, ssr }, j) => ({
        term: String(j + 1),
        value: known?.names[j],
        size: members.length,
        dimension: found.dimensions[j],
        ssr,
        members: memberList(unit, members, 4),
      })),
      membership: membershipRows(sample, found, groups, context.notes),
      distances: distanceRows(groups),
      factorChoice: fit.factorCriteria?.map((ic, l) => ({ term: String(l + 1), ic })),
      laplacian: Array.from(counting?.laplacian?.values.subarray(0, 20) ?? [], (value, l) => ({
        term: String(l + 1),
        estimate: value < 1e-12 ? 0 : value,
      })),
      dimensionChoice: fit.dimensionRows,
      ...(!context.brief && componentTables(sample, groups)),
    },
    scalars: {
      observations: model.y.data.length,
      units: unit.count,
      periods: time.count,
      groups: groups.length,
      factors: fit.factors,
      ssr: sum(groups.map(({ ssr }) => ssr)),
      df,
      softGroups: fit.softGroups,
      lrrObjective: fit.graph?.objective,
      startsAtBest: countAtBest(found.scores),
      converged: found.converged,
    },
    inference: coefficients.length ? errorWords[options.se] : undefined,
    present: () => present(sample, options, fit, groups, coefficients),
  };
}
