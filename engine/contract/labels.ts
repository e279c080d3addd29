import type { MethodInfo } from './method';

const commonFields: Readonly<Record<string, string>> = {
  estimate: 'Estimate',
  se: 'Std. error',
  statistic: 'Statistic',
  df: 'df',
  df1: 'df (numerator)',
  df2: 'df (denominator)',
  p: 'p',
  lower: 'Lower',
  upper: 'Upper',
  bandLower: 'Band lower',
  bandUpper: 'Band upper',
  observed: 'Observed',
  counterfactual: 'Counterfactual',
  observations: 'Observations',
  weight: 'Weight',
  value: 'Value',
};

const commonScalars: Readonly<Record<string, string>> = {
  observations: 'Observations',
  units: 'Units',
  periods: 'Periods',
  clusters: 'Clusters',
  cohorts: 'Cohorts',
  iterations: 'Iterations',
  converged: 'Converged',
};

/** A key may end in `#`, which stands for whatever follows: `'factor#': 'Factor #'` labels `factor1`, `factor2`, ... */
function lookUp(labels: Readonly<Record<string, string>> | undefined, name: string): string | undefined {
  if (!labels) return undefined;
  if (Object.hasOwn(labels, name)) return labels[name];
  const pattern = Object.keys(labels).findLast((key) => key.endsWith('#') && name.startsWith(key.slice(0, -1)));
  return pattern && labels[pattern].replace('#', () => name.slice(pattern.length - 1));
}

export const fieldLabel = (method: MethodInfo, table: string, field: string): string | undefined =>
  lookUp(method.tables[table]?.fields, field) ?? lookUp(commonFields, field);

export const termLabel = (method: MethodInfo, table: string, term: string): string | undefined =>
  lookUp(method.tables[table]?.terms, term);

export const scalarLabel = (method: MethodInfo, name: string): string | undefined =>
  lookUp(method.scalars, name) ?? lookUp(commonScalars, name);
