import { attempt, InputError } from '../contract/errors';
import type { Figure } from '../contract/figure';
import { counted } from '../contract/wording';
import type { Frame } from '../panel/frame';
import { findRepeatedRows } from '../panel/panel-index';
import { clusterSizes, cohortSizes, outcomePaths, timingMap } from './figures';
import { type Finding, findingsOf } from './findings';
import { type Timing, timingOf } from './timing';

/** The design of a declared panel, before anything is estimated. */
export interface Glance {
  readonly headline: string;
  readonly findings: readonly Finding[];
  readonly figures: readonly Figure[];
}

function headlineOf(timing: Timing): string {
  const { data, unit, time, starts, hasTreatment } = timing;
  const span = `${counted(time.count, 'period')}, ${time.labels[0]} to ${time.labels.at(-1)}`;
  if (!data.has('unit')) return `Repeated cross-sections: ${counted(data.rows, 'row')} in ${span}.`;
  const balanced = data.rows === unit.count * time.count && !findRepeatedRows(timing);
  const shape = `${balanced ? 'A balanced' : 'An unbalanced'} panel of ${counted(unit.count, 'unit')} and ${span}.`;
  if (!hasTreatment) return shape;
  const adopters = starts.filter((start) => start <= time.values[time.count - 1]);
  const verb = adopters.length === 1 ? 'is' : 'are';
  return `${shape} ${counted(adopters.length, 'unit')} ${verb} treated, in ${counted(new Set(adopters).size, 'cohort')}.`;
}

/** Needs the time role, and the unit or the cohort. Uses the treatment, outcome and cluster where they are given. */
export function glanceAt(declared: Frame): Glance {
  const timing = timingOf(declared);
  const { data } = timing;
  // An outcome that cannot be read is a finding, and the rest is still worth seeing.
  const read = data.has('outcome') ? attempt(() => data.numbers('outcome')) : undefined;
  const outcome = read instanceof InputError ? undefined : read;
  const figures = [
    timingMap(timing, outcome),
    outcome && outcomePaths(timing, outcome, data.column(data.name('outcome')).label ?? data.name('outcome')),
    timing.hasTreatment ? cohortSizes(timing) : undefined,
    data.has('cluster') ? clusterSizes(data.factor('cluster')) : undefined,
  ];
  return {
    headline: headlineOf(timing),
    findings: findingsOf(timing, declared),
    figures: figures.filter((figure) => figure !== undefined),
  };
}
