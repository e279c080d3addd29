import type { Figure } from '../../engine/contract/figure';
import { forestFigure, intervalMark } from '../../engine/contract/figures';
import { headlineRow } from '../../engine/contract/result';
import { percent } from '../../engine/contract/wording';
import type { Entry } from '../../projects/present/layout';

/** The headline estimates when they are of one term, and the event studies, of the entries that have them. */
export function comparisonFigures(entries: readonly Entry[]): Figure[] {
  const ran = entries.flatMap(({ name, result }, place) => (result ? { label: `(${place + 1}) ${name}`, result } : []));
  const levels = new Set(ran.map(({ result }) => result.level));
  const caption =
    levels.size === 1 ? `${percent([...levels][0])} intervals.` : 'Each interval is at its own analysis’s level.';
  const figures: Figure[] = [];

  const headlines = ran.flatMap(({ label, result }) => {
    const row = headlineRow(result);
    return row ? { ...row, label, bandLower: undefined } : [];
  });
  if (headlines.length > 1 && headlines.every(({ term }) => term === headlines[0].term)) {
    figures.push(
      forestFigure({ id: 'estimates', title: 'Estimates side by side', caption }, headlines, headlines[0].term),
    );
  }

  const studies = ran.flatMap(({ label, result }, tone) => {
    const rows = (result.tables.event ?? []).map((row) => ({ ...row, bandLower: undefined }));
    const times = rows.map(({ term }) => Number(term));
    return rows.length && times.every(Number.isFinite) ? intervalMark(rows, times, { name: label, tone }) : [];
  });
  if (studies.length > 1) {
    figures.push({
      id: 'event-studies',
      title: 'Event studies',
      caption: `${caption} Leads compare only where the base periods agree.`,
      x: { label: 'Periods since treatment' },
      y: { label: 'Effect' },
      marks: [{ kind: 'rule', y: 0 }, ...studies],
    });
  }
  return figures;
}
