import type { RunContext } from '../../contract/context';
import type { OptionValues } from '../../contract/options';
import { listed, quoted } from '../../contract/wording';
import type { LinearFit } from '../../inference/linear/fit';
import { countsOf, smallSampleFactor, type VarianceChoice, varianceOf } from '../../inference/linear/variance';
import { wildBootstrap } from '../../inference/linear/wild-bootstrap';
import type { EstimateRow } from '../../inference/rows';
import { type Matrix, rowOf } from '../../numerics/matrix';
import { dot } from '../../numerics/vector';
import type { bootstrapOptions } from './declarations';
import { Reporter } from './reporter';
import { requireClusters, withVariance } from './variance-choice';

type Request = OptionValues<typeof bootstrapOptions> & { readonly level: number; readonly null?: number };

export interface Bootstrapped {
  readonly rows: readonly EstimateRow[];
  /** The draws of t for the first row. */
  readonly statistics?: Float64Array;
}

/** The wild cluster bootstrap of each contrast, when it is asked for. */
export async function bootstrapContrasts(
  fit: LinearFit,
  choice: VarianceChoice,
  { terms, contrasts }: { readonly terms: readonly string[]; readonly contrasts: Matrix },
  request: Request,
  context: RunContext,
): Promise<Bootstrapped> {
  if (request.bootstrap === 'none') return { rows: [] };
  requireClusters(choice.clusters, 'The wild bootstrap', true);
  const [cluster] = choice.clusters;
  const { level, draws, bootstrapWeights: weights = cluster.count < 12 ? 'webb' : 'rademacher' } = request;
  const studentized = withVariance(choice, 'CR1S');
  const settings = {
    weights,
    draws,
    level,
    null: request.null ?? 0,
    factor: smallSampleFactor(studentized, countsOf(fit, studentized)),
  };
  const analytic = new Reporter(fit, varianceOf(fit, studentized), level, context.notes).rows(terms, contrasts);
  const rows: EstimateRow[] = [];
  let first: Float64Array | undefined;
  for (const [i, term] of terms.entries()) {
    if (analytic[i].se === undefined) continue;
    const { statistics, enumerated, ...found } = await wildBootstrap(
      fit,
      cluster,
      rowOf(contrasts, i),
      settings,
      context,
    );
    first ??= statistics;
    rows.push({ term, estimate: dot(rowOf(contrasts, i), fit.coefficients), ...found });
    context.notes.convention(
      `The wild bootstrap uses ${weights === 'webb' ? 'Webb' : 'Rademacher'} weights${enumerated ? ', with every possible draw once' : ''}. ` +
        'Draws that tie with the sample count as at least as extreme.',
    );
  }
  const open = rows.filter(({ lower, upper }) => lower === undefined || upper === undefined);
  if (open.length) {
    context.notes.warn(
      `The bootstrap interval for ${listed(open.map(({ term }) => quoted(term)))} is unbounded: on at least one side, no value ` +
        'within 100 standard errors is rejected. There are too few clusters or draws for this confidence level.',
    );
  }
  return { rows, statistics: first };
}
