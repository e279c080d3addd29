import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted, listed, quoted } from '../../../contract/wording';
import { Jackknife } from '../../../inference/jackknife';
import { rowOf } from '../../../numerics/matrix';
import { extent, groupSums, sum } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { evaluateAverages } from '../cells/averages';
import { type Clusters, treatedClusters } from '../cells/clusters';
import { analyse, type Analysis, hasTreatedCell, isTreatedIn } from './analysis';
import { cellsWithoutEachCluster } from './deletions';
import type { Options } from './options';
import type { Records } from './records';
import { prepareStudy } from './study';

export interface Setting {
  readonly data: Frame;
  readonly records: Records;
  readonly options: Options;
  readonly clusters: Clusters;
}

/**
 * The ids of clusters whose deletion could change which periods, controls or formulas are used: those that hold all
 * of a period, all of the control cohort, or all the incomplete units.
 */
function pivotalIds({ study }: Analysis, { records, options }: Setting, idOfRow: Int32Array): Set<number> {
  const { periods, periodOfRow, unitOfRow, cohortOfUnit } = records;
  const [, latest] = extent(cohortOfUnit);
  const controlFrom = Math.min(latest, periods[periods.length - 1] + options.anticipation);
  const [CONTROLS, INCOMPLETE, UNSEEN, SHARED] = [2 * periods.length, 2 * periods.length + 1, -1, -2];
  const owner = new Int32Array(2 * periods.length + 2).fill(UNSEEN);
  const claim = (part: number, id: number): number =>
    (owner[part] = owner[part] === UNSEEN || owner[part] === id ? id : SHARED);
  for (let row = 0; row < idOfRow.length; row++) {
    const [id, cohort, unit] = [idOfRow[row], cohortOfUnit[unitOfRow[row]], study.unitOfRow[row]];
    claim(periodOfRow[row], id);
    if (cohort > periods[0] + options.anticipation) claim(periods.length + periodOfRow[row], id);
    if (cohort > controlFrom || cohort === latest) claim(CONTROLS, id);
    if (study.sample === 'unbalanced' && unit >= 0 && study.rowCounts[unit] < study.periods.length)
      claim(INCOMPLETE, id);
  }
  return new Set(owner.filter((id) => id >= 0));
}

/** Redoes everything without the given rows, and lines the values up with the full sample's. */
function reanalyse(
  { slots }: Analysis,
  { data, records, options }: Setting,
  without: (row: number) => boolean,
): Float64Array {
  const again = attempt(() =>
    analyse(prepareStudy(records, options.anticipation, new Notes(), without), options, data.time().calendar),
  );
  if (again instanceof InputError) return new Float64Array(slots.length).fill(NaN);
  const valueAt = new Map(again.slots.map(({ table, term }, place) => [`${table}/${term}`, again.values[place]]));
  return Float64Array.from(slots, ({ table, term }) => valueAt.get(`${table}/${term}`) ?? NaN);
}

/** Every value without one cluster, as a function of the cluster. */
async function replicates(
  analysis: Analysis,
  setting: Setting,
  context: RunContext,
): Promise<(cluster: number) => Float64Array> {
  const { study, plan, fits, averages } = analysis;
  const { data, records, options, clusters } = setting;
  const cells = await cellsWithoutEachCluster(study, plan, fits, options.estimator, clusters, context);
  const idOfRow = clusters.trivial ? records.unitOfRow : data.factor('cluster').codes;
  const pivotal = pivotalIds(analysis, setting, idOfRow);
  const members = groupRows(clusters.codes, clusters.count);
  const references = [...plan.cells.keys()].filter((place) => plan.cells[place].now === plan.cells[place].base);
  return (cluster) => {
    const id = idOfRow[clusters.rows[cluster]];
    if (pivotal.has(id)) return reanalyse(analysis, setting, (row) => idOfRow[row] === id);
    const sizes = study.sizes.slice();
    for (let at = members.starts[cluster]; at < members.starts[cluster + 1]; at++) {
      sizes[study.cohortOfUnit[members.rows[at]]] -= study.unitWeights[members.rows[at]];
    }
    const estimates = rowOf(cells, cluster);
    for (const place of references) {
      const { cohort } = plan.cells[place];
      if (sizes[cohort] <= 1e-12 * study.sizes[cohort]) estimates[place] = NaN;
    }
    return evaluateAverages(averages, estimates, sizes);
  };
}

/** What a deletion takes away, or undefined when every cell survives it. */
function describeLoss({ plan, values, slots }: Analysis, replicate: Float64Array): string | undefined {
  let lost: number[] | undefined;
  for (let place = 0; place < plan.cells.length; place++) {
    if (Number.isNaN(replicate[place]) && !Number.isNaN(values[place])) (lost ??= []).push(place);
  }
  if (!lost) return undefined;
  const survives = (cohort: number): boolean =>
    plan.cells.some(
      (cell, place) => cell.cohort === cohort && cell.now !== cell.base && !Number.isNaN(replicate[place]),
    );
  const names = lost.map((place) => {
    const { term } = slots[place];
    return survives(plan.cells[place].cohort) ? `cell ${term}` : `cohort ${term.slice(0, term.indexOf(':'))}`;
  });
  return listed([...new Set(names)], 3);
}

/** Karim, Nielsen, MacKinnon and Webb (2026), equation (20), for every value. */
export async function jackknife(
  analysis: Analysis,
  setting: Setting,
  context: RunContext,
): Promise<{ spread: Jackknife; leaveOneOut: Row[] }> {
  const { study, plan, values, slots, headline } = analysis;
  const { clusters } = setting;
  if (clusters.count < 3) {
    throw new InputError(
      `The jackknife needs at least 3 clusters; ${quoted(clusters.name)} has ${clusters.count}. Choose a finer one.`,
    );
  }
  const without = await replicates(analysis, setting, context);
  const treated = treatedClusters(clusters, isTreatedIn(study));
  const observations = groupSums(study.rowCounts, clusters.codes, clusters.count);
  const spread = new Jackknife(values);
  const leaveOneOut: Row[] = [];
  const losses: string[] = [];
  for (let cluster = 0; cluster < clusters.count; cluster++) {
    const replicate = without(cluster);
    const name = (): string => `${clusters.name} ${quoted(clusters.display(cluster))}`;
    if (hasTreatedCell(plan, replicate)) {
      spread.add(replicate);
      const loss = describeLoss(analysis, replicate);
      if (loss) losses.push(`${name()} loses ${loss}`);
    } else if (treated[cluster] && sum(treated) === 1) {
      context.notes.warn(
        `The jackknife skips ${name()}, the only treated cluster, so it misses that cluster's own shock and understates the ` +
          'error. Use the method for few treated groups ("few-treated").',
      );
    } else {
      throw new InputError(
        `Without ${name()} no treated cell can be estimated, so the jackknife does not exist. Use the bootstrap, ` +
          'not-yet-treated controls, or fewer covariates.',
        [{ label: 'Use the bootstrap', patch: { options: { inference: 'bootstrap' } } }],
      );
    }
    if (context.brief) continue;
    const [term, label] = [clusters.term(cluster), clusters.display(cluster)];
    const estimate = Number.isNaN(replicate[headline]) ? undefined : replicate[headline];
    leaveOneOut.push({
      term,
      label: label === term ? undefined : label,
      estimate,
      observations: observations[cluster],
      treated: treated[cluster],
    });
  }
  if (losses.length) {
    context.notes.warn(
      `Some deletions change what is averaged, which the jackknife counts as error. Deleting ${losses.slice(0, 8).join('; deleting ')}${losses.length > 8 ? `; and ${losses.length - 8} more` : ''}.`,
    );
    const partial = slots.filter(
      (_, place) => !Number.isNaN(values[place]) && spread.replicates(place) < clusters.count,
    );
    context.notes.warn(
      `Standard errors are understated in ${counted(partial.length, 'row')} that some deletions remove: those rows use the ` +
        'other deletions only, and have fewer degrees of freedom.',
    );
  }
  return { spread, leaveOneOut };
}
