import type { MethodInfo } from '../../contract/method';
import type { ColumnChoice, OptionChoice, Spec } from '../../contract/spec';

/** The roles that mean the same in every method. */
const SHARED_ROLES = [
  'outcome',
  'unit',
  'time',
  'cohort',
  'treatment',
  'covariates',
  'cluster',
  'weights',
  'fixedEffects',
];
const SHARED_OPTIONS = ['level', 'anticipation'];

/** What the analysis has, in words, when another method cannot take it. */
const lostWords: Readonly<Record<string, string>> = {
  covariates: 'the covariates',
  cluster: 'the clustering',
  weights: 'the weights',
  fixedEffects: 'the chosen fixed effects',
  anticipation: 'anticipation',
};

/** The analysis's question, put to another method. `lost` names what that method has no place for. */
export function translate(
  { columns = {}, options = {}, ...rest }: Spec,
  to: MethodInfo,
  extra: OptionChoice = {},
): { spec: Spec; lost: string[] } {
  const given = SHARED_ROLES.filter(
    (role) => columns[role] !== undefined && (columns[role].length > 0 || role === 'fixedEffects'),
  );
  const kept: Record<string, ColumnChoice[string]> = {};
  for (const role of given.filter((name) => Object.hasOwn(to.roles, name))) {
    kept[role] = to.roles[role].many ? columns[role] : [columns[role]!].flat()[0];
  }
  const set = SHARED_OPTIONS.filter((name) => options[name]);
  const passed = set.filter((name) => Object.hasOwn(to.options, name));
  const lost = [...given.filter((role) => !(role in kept)), ...set.filter((name) => !passed.includes(name))];
  const chosen = Object.entries(extra).filter(([, value]) => value !== null);
  return {
    spec: {
      ...rest,
      method: to.id,
      columns: kept,
      options: Object.fromEntries([...passed.map((name) => [name, options[name]]), ...chosen]),
    },
    lost: lost
      .filter((name) => name !== 'cluster' || String(columns.cluster) !== columns.unit)
      .flatMap((name) => lostWords[name] ?? []),
  };
}
