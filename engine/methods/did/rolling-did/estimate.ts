import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted, listed } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { waldFromContributions } from '../../../inference/wald';
import { norm } from '../../../numerics/vector';
import { NEVER } from '../../../panel/adoption';
import type { Frame } from '../../../panel/frame';
import { type Average, evaluateAverages, planAverages, propagate } from '../cells/averages';
import { sizeContributions, warnOfFewClusters, warnOfOversizedTest } from '../cells/clusters';
import { cohortTables, overallPlace, slotsOf, warnOfFailedCells } from '../cells/cohort-tables';
import { NO_VARIATION, resampledError } from '../cells/rounding';
import { scoreFigure } from '../cells/score-figure';
import { bootstrapErrors } from './bootstrap';
import { buildCells, type Cells } from './cells';
import { collapsedTables } from './collapsed';
import { type CellFit, type ComparisonFit, fitComparisons } from './fit-cells';
import { isMatching, type Options } from './options';
import { prepareRolling, type RollingPanel } from './prepare';
import { present } from './present';

/** Matching gives an average an error only when all its cells hold the same units. */
function matchingErrors(
  { cells, comparisons }: Cells,
  fits: readonly ComparisonFit[],
  averages: readonly Average[],
): (number | undefined)[] {
  const errorOver = (start?: number): number | undefined => {
    const holds = (place: number): boolean =>
      cells[place].period >= cells[place].start && (start ?? cells[place].start) === cells[place].start;
    const holding = fits.filter((_, which) => comparisons[which].cells.some(holds));
    return holding.length === 1 ? holding[0].meanSe : undefined;
  };
  return [
    ...fits.flatMap((fit) => fit.cells.map(({ se }) => se)),
    ...averages.map(({ table, key }) =>
      table === 'overall' ? errorOver() : table === 'cohort' ? errorOver(key as number) : undefined,
    ),
  ];
}

function placeboTest(placebos: readonly CellFit[], noise: number, notes: Notes): Row[] {
  const usable = placebos.filter(({ sums }) => sums && norm(sums) > noise);
  const test = waldFromContributions(
    'placebo',
    usable.map(({ estimate }) => estimate),
    usable.map(({ sums }) => sums!),
  );
  if (!test && usable.length)
    notes.warn('There is no joint placebo test: the covariance of the placebo cells is singular.');
  return test ? [test] : [];
}

async function estimateCells(
  panel: RollingPanel,
  built: Cells,
  options: Options,
  context: RunContext,
  outcome: string,
): Promise<Omit<Fit, 'scalars'>> {
  const { notes } = context;
  const { cells, comparisons } = built;
  const { time, sizes, clusters, cohorts, cohortOfUnit, noise } = panel;
  const fits = fitComparisons(panel, built, options, notes);
  const cellFits = fits.flatMap((fit) => fit.cells);
  const averages = planAverages(cells, time.values);
  const slots = slotsOf(cells, averages, time.calendar);
  const estimates = cellFits.map(({ estimate }) => estimate);
  const values = evaluateAverages(averages, estimates, sizes);
  const headline = overallPlace(slots, options.aggregate);
  const failures = cellFits.map(({ failure }) => failure);
  if (Number.isNaN(values[headline]))
    throw new InputError(`No treated cell can be estimated. ${failures.findLast(Boolean)}`);
  warnOfFailedCells(slots, failures, notes);

  let errors: (number | undefined)[];
  if (isMatching(options)) {
    errors = matchingErrors(built, fits, averages);
    notes.warn(
      'Under matching, an average of cells has a standard error only if they all hold the same units. For more, use IPWRA.',
    );
  } else {
    const none = new Float64Array(clusters.count);
    const ofCells = cellFits.map(({ sums }) => sums ?? none);
    const analytic = propagate(
      averages,
      values,
      sizes,
      ofCells,
      sizeContributions(clusters, cohortOfUnit, panel.weights, cohorts.length),
    ).map(norm);
    errors = analytic;
    if (options.inference === 'bootstrap') {
      const starts = fits.map(({ score }) => score?.coefficients);
      const drawn = await bootstrapErrors(panel, { ...built, averages, starts }, values, options, context);
      errors = drawn.map((se, place) => resampledError(se, analytic[place], noise));
    }
  }
  warnOfFewClusters(
    clusters,
    (unit) => cohorts[cohortOfUnit[unit]] !== NEVER,
    'With few treated units, choose the exact t test.',
    notes,
  );

  const bare: string[] = [];
  const rows = slots.map(({ term }, place): Row => {
    const counts = cellFits[place] && { treated: cellFits[place].treated, controls: cellFits[place].controls };
    if (Number.isNaN(values[place])) return { term, ...counts };
    const se = errors[place];
    if (se !== undefined && !(se > noise)) bare.push(term);
    return { ...estimateRow(term, values[place], se! > noise ? se : undefined, options.level), ...counts };
  });
  if (bare.length)
    notes.warn(`No standard error in ${counted(bare.length, 'row')} (${listed(bare, 3)}): ${NO_VARIATION}`);
  const isPlacebo = (_: unknown, place: number): boolean => cells[place].period < cells[place].start;
  const { groupTime: cellRows, ...averaged } = cohortTables(slots, rows);
  const tables = {
    effect: [{ ...(rows[headline] as EstimateRow), term: 'ATT' }],
    ...averaged,
    groupTime: cellRows.filter((row, place) => !isPlacebo(row, place)),
    placebo: cellRows.filter(isPlacebo),
    tests: placeboTest(cellFits.filter(isPlacebo), noise, notes),
  };
  const tested = cells.filter(isPlacebo).map(({ cohort }) => cohort);
  if (tables.tests.length) warnOfOversizedTest(clusters, cohortOfUnit, tested, notes);
  const kind = isMatching(options) ? 'Abadie-Imbens' : options.inference;
  return {
    tables,
    inference: `${kind} standard errors${isMatching(options) ? '' : `, clustered by ${clusters.name}`}`,
    present() {
      const { headline: sentence, figures } = present(panel, built, tables, cellRows, outcome, options.level);
      const scored = fits.findIndex(({ score }) => score);
      if (scored < 0) return { headline: sentence, figures };
      const title = `Propensity scores, cohort ${time.calendar.label(cells[comparisons[scored].cells[0]].start)}`;
      return {
        headline: sentence,
        figures: [...figures, scoreFigure(comparisons[scored].sample.treated, fits[scored].score!, title)],
      };
    },
  };
}

export async function estimateRolling(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const panel = prepareRolling(data, options, notes);
  const built = buildCells(panel, options, notes);
  if (!built.cells.some(({ start, period }) => period >= start)) {
    throw new InputError(
      'No cell can be estimated: a cohort needs a period before treatment (two for "detrend"), one after it, and controls ' +
        'that are still untreated then.',
    );
  }
  const scalars = {
    observations: panel.observations,
    units: panel.y.rows,
    periods: panel.time.count,
    cohorts: panel.cohorts.filter((start) => start !== NEVER).length,
    clusters: panel.clusters.count,
  };
  const outcome = data.label('outcome');
  if (options.inference !== 'collapsed') {
    notes.convention(
      "Errors include the sampling of covariate means and cohort sizes, as Stata's teffects does; lwdid holds both fixed.",
    );
    return { ...(await estimateCells(panel, built, options, context, outcome)), scalars };
  }
  notes.convention('Each unit is collapsed to its mean after treatment, and compared with the never treated only.');
  const tables = collapsedTables(panel, built, options, notes);
  return {
    tables,
    scalars,
    inference: `${options.variance === 'hc3' ? 'HC3' : 'classical'} standard errors from the collapsed cross-section`,
    present: () => present(panel, built, tables, tables.groupTime, outcome, options.level),
  };
}
