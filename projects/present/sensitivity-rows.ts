import type { Panel } from '../../engine/contract/dashboard';
import { headlineRow, numberAt, type Row } from '../../engine/contract/result';
import { describeBound } from '../../engine/contract/trends';
import { percent } from '../../engine/contract/wording';
import type { CheckSource, Entry } from './layout';
import { rowLabel } from './result-tables';
import { sentence, uncapitalised } from './words';

// A sensitivity panel as one column of the table builder. A row's term is the same in every analysis.

type Checked = Required<Entry>;

export const isChecked = (entry: Entry): entry is Checked => entry.result !== undefined && entry.panel !== undefined;

const rowsIn = ({ tables }: Panel, id: string): readonly Row[] => tables.find((table) => table.id === id)?.rows ?? [];

const shortest = (value: number): string => String(Number(value.toPrecision(6)));

/** The slider's 100 steps in quarters or in fifths, whichever gives rounder bounds. */
function trendRows({ trends }: Panel): Row[] {
  const { curve, range } = trends!;
  const stride = shortest(range / 4).length <= shortest(range / 5).length ? 25 : 20;
  const { estimate, lower, upper } = curve.original;
  const robust = curve.rows.flatMap(({ m, lower, upper }, step): Row[] => {
    const words = lower === undefined || upper === undefined ? 'empty' : undefined;
    return step % stride ? [] : [{ term: `M = ${shortest(m as number)}`, lower, upper, words }];
  });
  const breakdown = curve.breakdown === 'none' ? { words: 'none found' } : { bound: curve.breakdown };
  return [
    { term: 'Estimate', estimate, se: curve.original.se },
    { term: 'Parallel trends', lower, upper },
    ...robust,
    { term: 'Breakdown M', ...breakdown },
  ];
}

/** Clusters and donors may be hundreds, so the two that move the estimate furthest stand for them. */
function influenceRows({ tables }: Panel): Row[] {
  return tables.flatMap(({ id, title, rows }): Row[] => {
    const noun = title.replace('Leaving out one ', '');
    if (id === 'without-cohort' || id === 'without-period') {
      return [...rows]
        .sort((a, b) => Number(a.term) - Number(b.term))
        .map(({ label, estimate }) => ({ term: `Without ${noun} ${label}`, estimate }));
    }
    const estimates = rows.flatMap((row) => numberAt(row, 'estimate') ?? []);
    return [
      { term: `Lowest without one ${noun}`, estimate: Math.min(...estimates) },
      { term: `Highest without one ${noun}`, estimate: Math.max(...estimates) },
    ];
  });
}

/** A row holds an estimate, an interval alone, a `bound` on violations, or `words` in place of a number. */
export function checkRows(source: CheckSource, { result, panel }: Checked): readonly Row[] {
  const own = (term: string): Row => ({ ...headlineRow(result), term, label: term });
  switch (source) {
    case 'trends':
      return trendRows(panel);
    case 'inference':
      return rowsIn(panel, 'procedures');
    case 'estimators':
      return rowsIn(panel, 'estimates');
    case 'influence':
      return [own('All the data'), ...influenceRows(panel)];
    case 'placebos':
      return [own('The real start'), ...rowsIn(panel, 'in-time')];
  }
}

function describeCheck(source: CheckSource, panel: Panel, shown: readonly Row[]): string[] {
  switch (source) {
    case 'trends': {
      const { bound, target, level } = panel.trends!.curve;
      return [
        `${percent(level)} intervals of Rambachan and Roth for ${target}.`,
        describeBound(bound, 'M'),
        'The breakdown M is the least at which the interval holds zero.',
      ];
    }
    case 'inference':
      return shown.some(({ term }) => term.includes('TWFE'))
        ? ['Rows marked TWFE test the two-way fixed-effects estimate.']
        : [];
    case 'estimators':
      return ['The other estimators use their own default options and inference.'];
    case 'influence':
      return ['Each estimate is a full refit without that part of the data.'];
    case 'placebos':
      return ['Each placebo moves the start back, and uses only the periods before the real one.'];
  }
}

/** What a reader needs beside the rows on show: what they are, which are in doubt or unlike, and the panel's cautions. */
export function checkNotes(source: CheckSource, { method, result, panel }: Checked, shown: readonly Row[]): string[] {
  const coefficient = source !== 'trends' && !result.tables.effect?.length && headlineRow(result);
  const remarked = new Map<string, string[]>();
  for (const { term, caution, differs } of shown) {
    const remark = caution ?? differs;
    if (typeof remark === 'string') remarked.set(remark, [...(remarked.get(remark) ?? []), term]);
  }
  return [
    ...(coefficient ? [`The coefficient is that of ${rowLabel(result, method, 'coefficients', coefficient)}.`] : []),
    ...describeCheck(source, panel, shown),
    ...[...remarked].map(([remark, terms]) => sentence(`${terms.join('; ')}: ${uncapitalised(remark)}`)),
    ...panel.warnings,
  ];
}
