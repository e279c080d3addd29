import type { TableInfo } from '../../contract/method';
import type { Row } from '../../contract/result';
import type { Sweep } from '../../contract/sensitivity';
import type { Panel } from '../../panel/panel-index';
import { entryRows } from '../factors/rows';
import { rules } from './options';
import type { LowRank } from './structure';

export const factorTables = (
  { unit, time }: Panel,
  { factors, loadings }: LowRank,
): { factors: Row[]; loadings: Row[] } => ({
  factors: entryRows(time.labels, factors),
  loadings: entryRows(unit.labels, loadings),
});

const rotation = 'Identified only up to rotation and sign. Factors have a mean square of 1.';

export const factorTableInfo = {
  factors: { title: 'Factors', term: 'Period and factor', note: rotation, secondary: true },
  loadings: { title: 'Loadings', term: 'Unit and factor', note: rotation, secondary: true },
} satisfies Record<string, TableInfo>;

export const linearTableInfo = {
  tests: {
    title: 'Wald tests',
    term: 'Null',
    terms: { wald: 'The tested terms are all zero', restrictions: 'The linear restrictions hold' },
  },
  factorNumber: {
    title: 'Number of factors by each rule',
    term: 'Rule',
    terms: rules,
    fields: { estimate: 'Factors' },
    secondary: true,
  },
  eigenvalues: {
    title: 'Eigenvalues',
    term: 'Order',
    fields: { estimate: 'Eigenvalue', threshold: 'Shuffled threshold' },
    secondary: true,
  },
  ...factorTableInfo,
} satisfies Record<string, TableInfo>;

export const coefficientSweep = (
  title: string,
  axis: string,
  variants: Sweep['variants'],
  when?: Sweep['when'],
): Sweep => ({
  title,
  axis,
  variants,
  track: { table: 'coefficients' },
  ...(when && { when }),
});

/** One variant for each value of a numeric option. */
export const across = (option: string, values: readonly number[], also = {}): Sweep['variants'] =>
  values.map((value) => ({ label: String(value), options: { ...also, [option]: value } }));

export const factorSweep = (counts: readonly number[]): Sweep =>
  coefficientSweep('Number of factors', 'Factors', across('factors', counts));
