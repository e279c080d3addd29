import type { RunContext } from '../../contract/context';
import { InputError } from '../../contract/errors';
import type { Figure } from '../../contract/figure';
import type { Notes } from '../../contract/notes';
import type { Row, Tables } from '../../contract/result';
import { counted, listed, rounded } from '../../contract/wording';
import { mean, range } from '../../numerics/vector';
import { levelTerm } from '../../panel/factor';
import { backgroundLines, counterfactualLine, counterfactualOf, gapFigure, legendName, outcomeFigure } from './figures';
import { type GapSummary, meanSquare, rootMeanSquare, summariseGaps } from './gaps';
import { type Refit, type Refitter, TREATED } from './refits';
import type { Study } from './treated';

// The checks of Abadie, Diamond and Hainmueller (2010, 2015), for any method that can refit with other donors.

export interface CheckOptions {
  readonly placeboInSpace: boolean;
  readonly placeboFitLimit?: number;
  readonly leaveOneOut: boolean;
  readonly heldOutPeriods: number;
}

export interface Fitted {
  readonly study: Study;
  readonly gaps: Float64Array;
  /** One for each donor; those that are not zero are left out in turn. */
  readonly weights: ArrayLike<number>;
  readonly refit: Refitter;
}

interface Check {
  readonly tables: Tables;
  readonly tests: readonly Row[];
  /** The gaps of the placebos in space that count towards the p-value. */
  readonly keptGaps?: readonly Float64Array[];
  readonly remark?: string;
  figures(): Figure[];
}

const MOST_RANKED = 40;

/** The share of the placebos and the treated unit that are at least as extreme. Values equal but for rounding tie. */
export const rankP = (own: number, placebos: readonly number[]): number =>
  (1 + placebos.filter((value) => value >= own * (1 - 1e-12)).length) / (1 + placebos.length);

const nameOf = ({ panel, donors }: Study, place: number): string => panel.unit.display(donors[place]);

/** The refits that succeeded, with a warning about the others. `places` are the donors behind them. */
function successes(
  study: Study,
  refits: readonly Refit[],
  { places = range(refits.length), what }: { places?: readonly number[]; what: string },
  notes: Notes,
): { place: number; name: string; values: Float64Array }[] {
  const refused = places.filter((_, k) => typeof refits[k] === 'string').map((place) => nameOf(study, place));
  const cause = refits.find((refit) => typeof refit === 'string');
  if (cause) notes.warn(`${what} ${listed(refused)} could not be fitted and does not count. ${cause}`);
  return refits.flatMap((values, k) =>
    typeof values === 'string' ? [] : [{ place: places[k], name: nameOf(study, places[k]), values }],
  );
}

function ratioFigure(study: Study, own: GapSummary, kept: readonly { name: string; ratio: number }[]): Figure {
  const treated = { name: legendName(study), ratio: own.ratio };
  const ranked = [...kept, treated].filter(({ ratio }) => ratio < Infinity).sort((a, b) => b.ratio - a.ratio);
  const shown = ranked.filter((entry, rank) => rank < MOST_RANKED || entry === treated);
  const bars = (isTreated: boolean): { x: number[]; y: number[] } => {
    const y = range(shown.length).filter((rank) => (shown[rank] === treated) === isTreated);
    return { x: y.map((rank) => shown[rank].ratio), y };
  };
  return {
    id: 'placebo-ratios',
    title: 'Gap after treatment relative to the gap before',
    caption:
      ranked.length <= kept.length ? 'Units fitted perfectly have an infinite ratio and are not drawn.' : undefined,
    x: { label: 'Ratio of root mean squared gaps' },
    y: { label: '', categories: shown.map(({ name }) => name) },
    marks: [
      { kind: 'bars', horizontal: true, tone: 'muted', ...bars(false) },
      { kind: 'bars', horizontal: true, tone: 'accent', ...bars(true) },
    ],
  };
}

async function placebosInSpace(
  { study, gaps, refit }: Fitted,
  limit: number | undefined,
  notes: Notes,
): Promise<Check> {
  const { panel, donors, start } = study;
  const refits = await refit(
    donors.map((_, target) => ({ target, periods: start })),
    'Placebos in space',
  );
  const own = summariseGaps(gaps, start);
  const fitted = successes(study, refits, { what: 'The placebo for' }, notes).map((placebo) => {
    const summary = summariseGaps(placebo.values, start);
    return { ...placebo, ...summary, kept: limit === undefined || summary.preRmse ** 2 <= limit * own.preRmse ** 2 };
  });
  const byPlace = new Map(fitted.map((placebo) => [placebo.place, placebo]));
  const rows = donors.map((code, place): Row => {
    const placebo = byPlace.get(place);
    if (!placebo) return { ...levelTerm(panel.unit, code), kept: false, cause: refits[place] as string };
    const { estimate, preRmse, ratio, kept } = placebo;
    return { ...levelTerm(panel.unit, code), estimate, preRmse, ratio, kept };
  });
  const kept = fitted.filter((placebo) => placebo.kept);
  const p = rankP(
    own.ratio,
    kept.map(({ ratio }) => ratio),
  );
  if (kept.length < 19) {
    notes.warn(
      `With ${counted(kept.length, 'placebo')} the placebo p-value cannot fall below 1/${kept.length + 1}. ` +
        (kept.length < fitted.length ? 'Raise the limit on their fit to keep more.' : 'Read it as a rank.'),
    );
  }
  const caption = 'Each grey line is the gap of a donor, fitted as though it had been treated.';
  return {
    tables: { placeboSpace: rows },
    tests: [{ term: 'placeboSpace', statistic: own.ratio, p, smallestP: 1 / (1 + kept.length) }],
    keptGaps: kept.map(({ values }) => values),
    remark: `among placebos it ranks ${Math.round(p * (1 + kept.length))} of ${1 + kept.length} (p = ${rounded(p)})`,
    figures: () => [
      gapFigure(
        study,
        gaps,
        { id: 'placebos', title: 'Placebos in space', caption },
        backgroundLines(panel.time, 'Placebos', kept),
      ),
      ratioFigure(study, own, kept),
    ],
  };
}

/** Ferman and Pinto's (17): periods that the weights never saw measure each unit's noise. */
async function heldOutPlacebos({ study, refit }: Fitted, heldOut: number, notes: Notes): Promise<Check> {
  const { panel, donors, start } = study;
  const periods = start - heldOut;
  const jobs = [TREATED, ...donors.keys()].map((target) => ({ target, periods }));
  const [own, ...refits] = periods < 2 ? ['Fewer than 2 are left.'] : await refit(jobs, 'Held-out placebos');
  if (typeof own === 'string') {
    throw new InputError(
      `"heldOutPeriods" of ${heldOut} leaves too little of the ${start} pre-treatment periods to fit. ${own}`,
    );
  }
  const noise = (gaps: Float64Array): number => rootMeanSquare(gaps.subarray(periods, start));
  const ratio = (gaps: Float64Array): number =>
    meanSquare(gaps.subarray(start)) / (meanSquare(gaps.subarray(periods)) || 1);
  const placebos = successes(study, refits, { what: 'The held-out placebo for' }, notes);
  const rows = placebos.map(({ place, values }) => ({
    ...levelTerm(panel.unit, donors[place]),
    estimate: mean(values.subarray(start)),
    heldOutRmse: noise(values),
    ratio: ratio(values),
  }));
  const p = rankP(
    ratio(own),
    rows.map((row) => row.ratio),
  );
  const caption = `Weights leave out the last ${counted(heldOut, 'pre-treatment period')}; each placebo is scaled to the treated unit's gap over them.`;
  return {
    tables: { placeboHeldOut: rows },
    tests: [{ term: 'placeboHeldOut', statistic: ratio(own), p, smallestP: 1 / (1 + rows.length) }],
    figures() {
      const scaled = placebos
        .filter(({ values }) => noise(values) > 0)
        .map(({ name, values }) => ({ name, values: values.map((gap) => (gap * noise(own)) / noise(values)) }));
      const heading = { id: 'held-out-placebos', title: 'Placebos scaled by held-out fit', caption };
      return [gapFigure(study, own, heading, backgroundLines(panel.time, 'Scaled placebos', scaled))];
    },
  };
}

async function leaveOneDonorOut({ study, gaps, weights, refit }: Fitted, notes: Notes): Promise<Check> {
  const { panel, donors, start } = study;
  const places = range(donors.length).filter((place) => weights[place] !== 0);
  const refits = await refit(
    places.map((without) => ({ target: TREATED, without, periods: start })),
    'Leaving out donors',
  );
  const fits = successes(study, refits, { places, what: 'The model without' }, notes);
  const rows = fits.map(({ place, values }) => {
    const { estimate, preRmse } = summariseGaps(values, start);
    return { ...levelTerm(panel.unit, donors[place]), estimate, preRmse };
  });
  return {
    tables: { leaveOneOut: rows },
    tests: [],
    figures() {
      const paths = fits.map(({ name, values }) => ({
        name: `Without ${name}`,
        values: counterfactualOf(study, values),
      }));
      const marks = [
        ...backgroundLines(panel.time, 'One donor left out', paths),
        counterfactualLine(study, gaps, 'All donors'),
      ];
      return fits.length ? [outcomeFigure(study, { id: 'leave-one-out', title: 'Leaving one donor out' }, marks)] : [];
    },
  };
}

/** Runs the checks that the options ask for. A brief run keeps the placebos, which are inference. */
export async function runChecks(fitted: Fitted, options: CheckOptions, { notes, brief }: RunContext): Promise<Check> {
  const checks: Check[] = [];
  const { placeboInSpace, heldOutPeriods, leaveOneOut } = options;
  if (fitted.study.donors.length < 2) {
    if (placeboInSpace || heldOutPeriods > 0 || leaveOneOut) {
      notes.warn('With one donor there are no placebos in space and no donor to leave out. Widen the donor pool.');
    }
  } else if (!fitted.study.oneOfMany) {
    if (placeboInSpace) checks.push(await placebosInSpace(fitted, options.placeboFitLimit, notes));
    if (heldOutPeriods > 0) checks.push(await heldOutPlacebos(fitted, heldOutPeriods, notes));
    if (leaveOneOut && !brief) checks.push(await leaveOneDonorOut(fitted, notes));
  }
  return {
    keptGaps: checks[0]?.keptGaps,
    remark: checks[0]?.remark,
    tables: Object.assign({}, ...checks.map(({ tables }) => tables)),
    tests: checks.flatMap(({ tests }) => tests),
    figures: () => checks.flatMap((check) => check.figures()),
  };
}
