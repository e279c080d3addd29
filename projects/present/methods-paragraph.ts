import { checkSpec } from '../../engine/contract/check-spec';
import { attempt, InputError } from '../../engine/contract/errors';
import { inFormWords } from '../../engine/contract/form-words';
import { holds } from '../../engine/contract/options';
import { headlineRow } from '../../engine/contract/result';
import { counted, listed, percent } from '../../engine/contract/wording';
import { citedAuthors, inText } from './citations';
import { columnLabel, roleColumns } from './comparison-footer';
import { describeValue } from './form-words';
import type { Entry } from './layout';
import { sentence, uncapitalised } from './words';

/** What is said of an analysis, by topic. */
type Statements = Readonly<Record<string, string | undefined>>;

const MOST_LISTED = 12;
const MAIN_SHAPES = ['choice', 'number', 'either'];

/** The main choices and ticked boxes, and every other setting that is not at its default. */
function describeOptions({ method, spec }: Entry): Statements {
  const checked = attempt(() => checkSpec(method, spec));
  if (checked instanceof InputError) return {};
  const settings = Object.entries(method.options).flatMap(([name, option]) => {
    const value = checked.options[name];
    const isMain = !option.advanced && (value === true || MAIN_SHAPES.includes(option.shape.kind));
    const changed = JSON.stringify(value) !== JSON.stringify(option.default);
    if (name === 'level' || value === undefined || !holds(option.when, checked.options) || !(isMain || changed))
      return [];
    const words = describeValue(option.shape, value, MOST_LISTED);
    return [[name, `“${option.label}” to ${typeof value === 'number' ? words : `“${words}”`}`]];
  });
  return Object.fromEntries(settings);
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
  const how = isNamed
    ? `that of ${works[0]}`
    : `${uncapitalised(method.title)}${works.length ? `; see ${listed(works)}` : ''}`;
  const aim = result?.tables.effect ? `estimate the effect of ${named('treatment') || 'treatment'} on` : 'model';
  return named('outcome') ? `we ${aim} ${named('outcome')}. The method is ${how}` : `the method is ${how}`;
}

function describeSample(entry: Entry): Statements {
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
  const dropped = (entry.result?.dropped ?? []).map(
    ({ rows, reason }) => `${counted(rows, 'row')} ${inFormWords(reason, entry.spec, [entry.method])}`,
  );
  return {
    size: sizes.length ? `the sample has ${sizes.join(' ').replace(/^(on|over) /, '')}` : undefined,
    limits: limits.length ? `we keep ${listed(limits)}` : undefined,
    dropped: dropped.length ? `we drop ${listed(dropped, Infinity)}` : undefined,
  };
}

const DESCRIBED_ROLES = ['outcome', 'unit', 'time', 'treatment', 'cohort', 'cluster', 'fixedEffects'];

function describeModel(entry: Entry): Statements {
  const { method, spec, result } = entry;
  const labels = (names: readonly string[]): string =>
    listed(
      names.map((name) => columnLabel(entry, name)),
      20,
    );
  const roles = Object.entries(method.roles).flatMap(([role, { label }]) => {
    const names = DESCRIBED_ROLES.includes(role) ? [] : roleColumns(entry, role);
    const lead = { weights: 'observations are weighted by', covariates: 'the model includes' }[role];
    return names.length ? [[role, `${lead ?? `as ${uncapitalised(label)} we use`} ${labels(names)}`]] : [];
  });
  const { units = [], start } = spec.assignment ?? {};
  return {
    assignment: units.length ? `we take ${listed(units, 12)} as treated from ${start}` : undefined,
    ...Object.fromEntries(roles),
    fixedEffects: result?.fixedEffects?.length
      ? `we control for ${labels(result.fixedEffects)} fixed effects`
      : undefined,
    inference: result?.inference && `for inference we use ${result.inference}`,
    level:
      result && headlineRow(result)?.lower !== undefined
        ? `intervals are at the ${percent(result.level)} level`
        : undefined,
  };
}

const said = (statements: Statements): string[] => Object.values(statements).filter((text) => text !== undefined);

/** What `later` says that `first` does not; undefined when it is silent on a topic of `first`, and so cannot lean on it. */
function changes(first: Statements, later: Statements): string[] | undefined {
  if (Object.keys(first).some((topic) => first[topic] !== undefined && later[topic] === undefined)) return undefined;
  return said(later).filter((text) => !said(first).includes(text));
}

/** A draft for a paper's methods section: one paragraph an analysis, the later ones saying only what differs. */
export function methodsParagraphs(entries: readonly Entry[]): string {
  const described = entries.map((entry) => ({
    name: `“${entry.name}”`,
    aim: describeAim(entry),
    facts: { ...describeSample(entry), ...describeModel(entry) },
    settings: describeOptions(entry),
  }));
  const [first] = described;
  const paragraphs = described.map(({ name, aim, facts, settings }, place) => {
    const [newFacts, newSettings] = [changes(first.facts, facts), changes(first.settings, settings)];
    const listing = (some: string[]): string[] => (some.length ? [`we set ${listed(some, Infinity)}`] : []);
    if (place > 0 && aim === first.aim && newFacts && newSettings && newFacts.length + newSettings.length > 0) {
      const changed = newSettings.length ? `, but sets ${listed(newSettings, Infinity)}` : ' with these changes';
      return [`${name} repeats ${first.name}${changed}`, ...newFacts];
    }
    return [entries.length > 1 ? `in ${name}, ${aim}` : aim, ...said(facts), ...listing(said(settings))];
  });
  return paragraphs.map((texts) => texts.map(sentence).join(' ')).join('\n\n');
}
