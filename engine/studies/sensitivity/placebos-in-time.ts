import { patchSpec } from '../../contract/spec';
import { counted, percent, rounded } from '../../contract/wording';
import { range } from '../../numerics/vector';
import type { Scene, Timing } from './scene';
import { type Law, LEFT_OUT, rerunAll, rowAt } from './stage';
import type { Draft, Headline, Subject } from './subject';
import { firstSentence, forest, rejectsZero, tally, testRow } from './words';

const MOST_DATES = 10;

/** At most `MOST_DATES` of the items, evenly spaced and ending with the last. */
function thinned<T>(items: readonly T[]): T[] {
  const every = Math.ceil(items.length / MOST_DATES);
  return items.filter((_, place) => (items.length - 1 - place) % every === 0);
}

/** Each law ends before any of its groups is treated, or anticipates it. */
function earlyLaws({ time, starts, clean, cohorts }: Timing): { name: string; law: Law }[] {
  const isAdopter = (j: number): boolean => starts[j] > 0 && starts[j] < time.count;
  const cleanOf = (cohort: number): number =>
    clean.reduce((least, count, j) => (starts[j] === cohort ? Math.min(least, count) : least), cohort);
  const hasNever = starts.includes(time.count);
  const law = (to: number, start: number, isTreated: (j: number) => boolean): Law => ({
    from: 0,
    to,
    starts: starts.map((own, j) =>
      isTreated(j) ? start : clean[j] >= to && (own === time.count || !hasNever) ? to : LEFT_OUT,
    ),
  });
  const end = cleanOf(cohorts[0]);
  // A third of the periods stay before the pretended start, so that there is something to fit.
  const together = thinned(range(end).slice(Math.max(1, Math.floor(end / 3)))).map((start) => ({
    name: `${cohorts.length > 1 ? 'All treated, from' : 'From'} ${time.labels[start]}`,
    law: law(end, start, isAdopter),
  }));
  // Later cohorts have untreated periods that the first adoption would otherwise cut off.
  const apart = thinned(cohorts.filter((cohort) => cleanOf(cohort) >= 2 && (hasNever || cohort < cohorts.at(-1)!))).map(
    (cohort) => {
      const start = Math.ceil(cleanOf(cohort) / 2);
      return {
        name: `${time.labels[cohort]} cohort, from ${time.labels[start]}`,
        law: law(cleanOf(cohort), start, (j) => starts[j] === cohort),
      };
    },
  );
  return [...(hasNever ? together : []), ...(cohorts.length > 1 ? apart : [])];
}

/** The analysis on the periods before treatment, with the start moved back into them. */
export async function placebosInTime(subject: Subject, scene: Scene, headline: Headline): Promise<Draft> {
  const { level, method } = subject;
  const laws = earlyLaws(scene.timing!);
  if (laws.length === 0)
    return { findings: [], warnings: ['A placebo in time needs at least two periods before treatment.'] };
  const spec = patchSpec(scene.spec, { options: method.sensitivity?.quick });
  const outcomes = await rerunAll(
    subject,
    scene,
    laws.map(({ law }) => ({ spec, law, keep: [headline.place.table] })),
    'Placebos in time',
  );
  const rows = laws
    .map(({ name }, place) => testRow(name, rowAt(outcomes[place].result, headline.place)))
    .filter(({ estimate }) => estimate !== undefined);
  const refusal = outcomes.findLast(({ refusal }) => refusal)?.refusal;
  const warnings = refusal
    ? [
        `${counted(laws.length - rows.length, 'pretended start')} of ${laws.length} could not be estimated. ${firstSentence(refusal)}`,
      ]
    : [];
  if (rows.length === 0) return { findings: [], warnings };
  const verdicts = rows.flatMap((row) => rejectsZero(row, level) ?? []);
  const largest = rows.reduce((a, b) => (Math.abs(b.estimate as number) > Math.abs(a.estimate as number) ? b : a));
  const counts = verdicts.length
    ? `${tally(verdicts.filter(Boolean).length, verdicts.length, 'earlier start', ['shows', 'show'])} an effect at ${percent(1 - level)}. `
    : '';
  const real = testRow('The real start', headline.row);
  return {
    findings: [
      `${counts}The largest placebo effect in time is ${rounded(largest.estimate as number)}, against the real estimate of ${rounded(headline.estimate)}.`,
    ],
    warnings,
    notes: [
      'Placebos in time use only the periods before the real start. They share their data, so they are not independent tests; and one that finds nothing may only lack power.',
    ],
    figures: [
      forest({ id: 'in-time', title: 'Placebos in time' }, [...rows, real], headline.label, [
        { name: 'Real', tone: 'accent', holds: (row) => row === real },
        { name: 'Placebo', tone: 'contrast', holds: () => true },
      ]),
    ],
    tables: [
      {
        id: 'in-time',
        title: 'Placebos in time',
        term: 'Pretended start',
        hidden: ['statistic'],
        rows,
        secondary: true,
      },
    ],
  };
}
