import type { Notes } from '../../../contract/notes';
import type { EventStudy, Row } from '../../../contract/result';
import { counted, listed } from '../../../contract/wording';
import { estimateRow } from '../../../inference/rows';
import { waldFromContributions } from '../../../inference/wald';
import { toRows } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { norm } from '../../../numerics/vector';
import { eventTimeOf, sharesIn } from '../cells/averages';
import { type Clusters, warnOfOversizedTest } from '../cells/clusters';
import { NO_VARIATION } from '../cells/rounding';
import type { Analysis } from './analysis';
import type { Contributions, Uncertainty } from './inference';

/** A base-period cell, or an average of nothing else: zero by construction. */
function isReference({ plan, averages, values }: Analysis, place: number): boolean {
  const cell = plan.cells[place];
  if (cell) return cell.now === cell.base;
  const members = averages[place - plan.cells.length].members.filter((member) => !Number.isNaN(values[member]));
  return (
    members.length > 0 &&
    members.every((member) => member < plan.cells.length && plan.cells[member].now === plan.cells[member].base)
  );
}

/** One row for each value. */
export function valueRows(
  analysis: Analysis,
  errors: readonly Uncertainty[],
  noise: number,
  level: number,
  notes: Notes,
): Row[] {
  const { study, fits, averages, values, slots } = analysis;
  const simple = averages.find(({ key }) => key === 'simple')!;
  const shares = sharesIn(simple, values, study.sizes);
  const weightOfCell = new Map(simple.members.map((member, place) => [member, shares[place]]));
  const bare: string[] = [];
  const rows = slots.map(({ table, term }, place): Row => {
    const estimate = values[place];
    const extras = table === 'groupTime' ? { ...fits.counts[place], weight: weightOfCell.get(place) ?? 0 } : {};
    if (Number.isNaN(estimate)) return { term, ...extras };
    if (isReference(analysis, place)) return { term, estimate: 0, ...extras, reference: true };
    const { se = 0, df, critical } = errors[place];
    if (se <= noise) {
      bare.push(term);
      return { term, estimate, ...extras };
    }
    const band = critical && { bandLower: estimate - critical * se, bandUpper: estimate + critical * se };
    return { ...estimateRow(term, estimate, se, level, df), ...band, ...extras };
  });
  if (bare.length)
    notes.warn(`No standard error in ${counted(bare.length, 'row')} (${listed(bare, 3)}): ${NO_VARIATION}`);
  return rows;
}

/** The Wald test that every cell before treatment is zero, always with the analytic covariance. */
export function preTrendTest(
  { study, plan, values }: Analysis,
  { ofValues, noise }: Contributions,
  clusters: Clusters,
  notes: Notes,
): Row[] {
  const leads = [...plan.cells.keys()].filter(
    (place) => eventTimeOf(plan.cells[place]) < 0 && norm(ofValues[place]) > noise,
  );
  const test = waldFromContributions(
    'preTrend',
    leads.map((place) => values[place]),
    leads.map((place) => ofValues[place]),
  );
  if (!test && leads.length > 0) {
    notes.warn(
      `There is no joint pre-trend test: the covariance of the ${counted(leads.length, 'cell')} before treatment is singular, ` +
        'as it is when cohorts span few clusters. Judge the leads from the event study.',
    );
  }
  if (!test) return [];
  warnOfOversizedTest(
    clusters,
    study.cohortOfUnit,
    leads.map((place) => plan.cells[place].cohort),
    notes,
  );
  return [test];
}

export function eventStudyOf(analysis: Analysis, { ofValues }: Contributions): EventStudy {
  const { plan, values, slots } = analysis;
  const places = [...slots.keys()].filter(
    (place) => slots[place].table === 'event' && !Number.isNaN(values[place]) && !isReference(analysis, place),
  );
  return {
    periods: places.map((place) => Number(slots[place].term)),
    estimates: places.map((place) => values[place]),
    covariance: places.length ? toRows(gramOfColumns(places.map((place) => ofValues[place]))) : [],
    references: [...new Set(plan.cells.filter(({ now, base }) => now === base).map(eventTimeOf))],
  };
}
