import { checkSpec } from '../../engine/contract/check-spec';
import { checkValue } from '../../engine/contract/check-options';
import { attempt, InputError } from '../../engine/contract/errors';
import { holds, type ShapeData } from '../../engine/contract/options';
import type { Spec } from '../../engine/contract/spec';
import { counted, listed, percent } from '../../engine/contract/wording';
import { citedAuthors, inText } from './citations';
import { columnLabel, roleColumns } from './comparison-footer';
import type { Entry } from './layout';
import { sentence, uncapitalised } from './words';

/** An option's value in the words of its form. */
export function describeValue(shape: ShapeData, value: unknown): string {
  const pairs = (describe: (key: string, entry: unknown) => string): string =>
    Object.entries(value as object)
      .map(([key, entry]) => describe(key, entry))
      .join(', ');
  switch (shape.kind) {
    case 'boolean':
      return value ? 'yes' : 'no';
    case 'choice':
      return shape.choices.find((choice) => choice.value === value)?.label ?? String(value);
    case 'list':
      return (
        listed(
          (value as unknown[]).map((item) => describeValue(shape.item, item)),
          12,
        ) || 'none'
      );
    case 'record':
      return pairs(
        (key, entry) => `${uncapitalised(shape.fields[key].label)} ${describeValue(shape.fields[key].shape, entry)}`,
      );
    case 'map':
      return pairs((key, entry) => `${key} ${describeValue(shape.value, entry)}`);
    case 'either': {
      const fitting = shape.alternatives.find(
        (one) => !(attempt(() => checkValue(one.shape, value, '')) instanceof InputError),
      );
      return fitting ? describeValue(fitting.shape, value) : String(value);
    }
    case 'analysis':
      return (value as Spec).method;
    default:
      return String(value);
  }
}

/** The main choices, and every other setting that is not at its default. */
function describeOptions({ method, spec }: Entry): string | undefined {
  const checked = attempt(() => checkSpec(method, spec));
  if (checked instanceof InputError) return undefined;
  const settings = Object.entries(method.options).flatMap(([name, option]) => {
    const value = checked.options[name];
    const isMain = !option.advanced && (option.shape.kind === 'choice' || option.shape.kind === 'number');
    const changed = JSON.stringify(value) !== JSON.stringify(option.default);
    if (name === 'level' || value === undefined || !holds(option.when, checked.options) || !(isMain || changed))
      return [];
    return `${uncapitalised(option.label)}: ${uncapitalised(describeValue(option.shape, value))}`;
  });
  return settings.length ? `the settings are as follows (${settings.join('; ')})` : undefined;
}

function describeAim(entry: Entry): string {
  const { method, result } = entry;
  const named = (role: string): string =>
    listed(
      roleColumns(entry, role).map((name) => columnLabel(entry, name)),
      12,
    );
  const works = method.citations.slice(0, 2).map(inText);
  const isNamed = method.citations.some((work) => method.title.startsWith(citedAuthors(work).split(/[ ,]/)[0]));
  const title = isNamed ? method.title : uncapitalised(method.title);
  const how = `${title}${works.length ? `, following ${listed(works)}` : ''}`;
  if (!named('outcome')) return `we use ${how}`;
  if (!result?.tables.effect) return `we model ${named('outcome')} using ${how}`;
  return `we estimate the effect of ${named('treatment') || 'treatment'} on ${named('outcome')} using ${how}`;
}

function describeSample(entry: Entry): (string | undefined)[] {
  const { filter, excludeUnits = [], from, to } = entry.spec.sample ?? {};
  const count = (name: string, word: string, before = ''): string[] => {
    const value = entry.result?.scalars[name];
    return typeof value === 'number' ? [before + counted(value, word)] : [];
  };
  const sizes = [
    ...count('observations', 'observation'),
    ...count('units', 'unit', 'on '),
    ...count('periods', 'period', 'over '),
  ];
  const limits = [
    filter && `rows where ${filter}`,
    (from ?? to) !== undefined &&
      ['periods', from !== undefined && `from ${from}`, to !== undefined && `up to ${to}`].filter(Boolean).join(' '),
    excludeUnits.length > 0 && `units other than ${listed(excludeUnits, 12)}`,
  ].filter((limit) => typeof limit === 'string' && limit) as string[];
  const dropped = (entry.result?.dropped ?? []).map(({ rows, reason }) => `${counted(rows, 'row')} ${reason}`);
  return [
    sizes.length ? `the sample has ${sizes.join(' ').replace(/^(on|over) /, '')}` : undefined,
    limits.length ? `it is restricted to ${listed(limits)}` : undefined,
    dropped.length ? `we drop ${listed(dropped, Infinity)}` : undefined,
  ];
}

const DESCRIBED_ROLES = ['outcome', 'unit', 'time', 'treatment', 'cohort', 'cluster', 'fixedEffects'];

function describeModel(entry: Entry): (string | undefined)[] {
  const { method, spec, result } = entry;
  const labels = (names: readonly string[]): string =>
    listed(
      names.map((name) => columnLabel(entry, name)),
      20,
    );
  const roles = Object.entries(method.roles).flatMap(([role, { label }]) => {
    const names = DESCRIBED_ROLES.includes(role) ? [] : roleColumns(entry, role);
    if (role === 'weights' && names.length) return `observations are weighted by ${labels(names)}`;
    if (role === 'covariates' && names.length) return `the model includes ${labels(names)}`;
    return names.length ? `as ${uncapitalised(label)} we use ${labels(names)}` : [];
  });
  return [
    spec.assignment &&
      `${listed(spec.assignment.units, 12)} ${spec.assignment.units.length > 1 ? 'are' : 'is'} treated from ${spec.assignment.start}`,
    ...roles,
    result?.fixedEffects?.length ? `we control for ${labels(result.fixedEffects)} fixed effects` : undefined,
    describeOptions(entry),
    result?.inference && `we report ${result.inference}, with intervals at the ${percent(result.level)} level`,
  ];
}

/** A draft for a paper's methods section: one paragraph an analysis, none repeating what the first has said. */
export function methodsParagraphs(entries: readonly Entry[]): string {
  const [first = [], ...others] = entries.map((entry) =>
    [describeAim(entry), ...describeSample(entry), ...describeModel(entry)].filter((text) => text !== undefined),
  );
  const opening = (place: number, [aim, ...rest]: string[]): string[] =>
    entries.length > 1 ? [`in “${entries[place].name}”, ${aim}`, ...rest] : [aim, ...rest];
  const later = others.map((sentences, place) => {
    const fresh = sentences.filter((text) => !first.includes(text));
    const onlyChanges = sentences[0] === first[0] && sentences.length >= first.length && fresh.length > 0;
    if (!onlyChanges) return opening(place + 1, sentences);
    return [`“${entries[place + 1].name}” is like “${entries[0].name}” but for the following`, ...fresh];
  });
  return (entries.length ? [opening(0, first), ...later] : [])
    .map((texts) => texts.map(sentence).join(' '))
    .join('\n\n');
}
