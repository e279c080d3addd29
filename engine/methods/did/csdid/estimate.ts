import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { counted, listed, quoted } from '../../../contract/wording';
import { sum } from '../../../numerics/vector';
import { NEVER, treatmentRole } from '../../../panel/adoption';
import type { Frame } from '../../../panel/frame';
import { propagate } from '../cells/averages';
import { clustersOf, sizeContributions } from '../cells/clusters';
import { cohortTables, overallPlace, controlLabels, warnOfFailedCells } from '../cells/cohort-tables';
import { noiseFloor } from '../cells/rounding';
import { analyse, type Analysis, hasTreatedCell } from './analysis';
import { infer } from './inference';
import { inferenceLabels, type Options, sampleLabels } from './options';
import { present } from './present';
import { readRecords } from './records';
import { covariatesInSample, prepareStudy, type Study } from './study';
import { eventStudyOf, preTrendTest, valueRows } from './tables';

/** Returns how many cohorts have cells. */
function checkCohorts({ cohorts, cohortStarts, covariateNames }: Study, data: Frame, notes: Notes): number {
  const count = cohorts.filter((start) => start !== NEVER).length;
  if (count === 0) {
    throw new InputError(
      `No treated cohort is left: by ${quoted(data.name(treatmentRole(data)))}, no unit starts treatment after the first period ` +
        'while others are still untreated. Check that column, the time column and the anticipation.',
    );
  }
  const { calendar } = data.time();
  const least = covariateNames.length + 5;
  const small = [...cohorts.keys()]
    .map((cohort) => ({ start: cohorts[cohort], units: cohortStarts[cohort + 1] - cohortStarts[cohort] }))
    .filter(({ units }) => units < least)
    .map(
      ({ start, units }) => `${start === NEVER ? 'the controls' : calendar.label(start)} (${counted(units, 'unit')})`,
    );
  if (small.length)
    notes.warn(`Cohorts with fewer than ${least} units give unreliable estimates and errors: ${listed(small, 8)}.`);
  return count;
}

function requireHeadline({ plan, fits, values, slots, headline }: Analysis, options: Options, notes: Notes): void {
  if (!hasTreatedCell(plan, values)) {
    const cause = fits.failures.findLast(Boolean) ?? 'No cohort is seen after its treatment starts.';
    throw new InputError(`No treated cell can be estimated. ${cause}`);
  }
  const limits = (['minEvent', 'maxEvent', 'balanceEvent'] as const).filter((name) => options[name] !== undefined);
  const advice = `under ${listed(limits.map(quoted))}. Widen the event window.`;
  if (Number.isNaN(values[headline])) throw new InputError(`No treated cell is left to average ${advice}`);
  if (Number.isNaN(values[overallPlace(slots, 'event')]))
    notes.warn(`The event study has no period after treatment ${advice}`);
}

/** Rough bytes of the contributions, which hold a number for each cluster and value. */
function requireMemory({ cohorts, periods }: Study, clusters: number): void {
  if (8 * clusters * (cohorts.length + 3) * periods.length < 6e9) return;
  throw new InputError(
    `${counted(cohorts.length, 'cohort')} by ${counted(periods.length, 'period')} with ${counted(clusters, 'cluster')} would ` +
      'need over 6 GB of memory. Cluster more coarsely, or collapse the data to longer periods.',
  );
}

export async function estimateStaggered(given: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { data, records: read } = readRecords(given, options, notes);
  const prepared = prepareStudy(read, options.anticipation, notes);
  const covariates = covariatesInSample(prepared, notes);
  const [records, study] = [
    { ...read, ...covariates },
    { ...prepared, ...covariates },
  ];
  const cohorts = checkCohorts(study, data, notes);
  const clusters = clustersOf(data, study.unitRows, study.sample !== 'crossSections');
  requireMemory(study, clusters.count);
  const analysis = analyse(study, options, data.time().calendar, clusters, context);
  requireHeadline(analysis, options, notes);
  const { fits, averages, values, slots } = analysis;
  warnOfFailedCells(slots, fits.failures, notes);

  const ofSizes = sizeContributions(clusters, study.cohortOfUnit, study.unitWeights, cohorts);
  // Beside a bootstrap, only the event study, whose rows come first, needs its analytic covariance.
  const analytic = options.inference === 'bootstrap' ? averages.filter(({ table }) => table === 'event') : averages;
  const ofValues = propagate(analytic, values, study.sizes, fits.sums, ofSizes);
  const contributions = { ofSizes, ofValues, noise: noiseFloor(study.outcome) };
  const setting = { data, records, options, clusters };
  const { errors, scalars, leaveOneOut } = await infer(analysis, setting, contributions, context);
  const rows = valueRows(analysis, errors, contributions.noise, options.level, notes);
  const tables = {
    effect: [{ ...rows[analysis.headline], term: 'ATT' }],
    ...cohortTables(slots, rows),
    tests: preTrendTest(analysis, contributions, clusters, notes),
    leaveOneOut,
  };
  notes.convention(
    `Sample: ${sampleLabels[study.sample].toLowerCase()}. Controls: ${controlLabels[options.control].toLowerCase()}.`,
  );
  if (study.sample === 'unbalanced') {
    notes.convention(
      "Each cell uses every row of its two periods, as R's did does; Stata's csdid keeps units seen in both.",
    );
  }
  return {
    tables,
    scalars: {
      observations: sum(study.rowCounts),
      units: study.unitRows.length,
      periods: study.periods.length,
      cohorts,
      clusters: clusters.count,
      ...scalars,
    },
    eventStudy: eventStudyOf(analysis, contributions),
    inference: `${inferenceLabels[options.inference].toLowerCase()} standard errors, clustered by ${clusters.name}`,
    present: () => present(analysis, setting, tables),
  };
}
