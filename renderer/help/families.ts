import { families, type MethodInfo } from '../../engine/contract/method';

export type Family = keyof typeof families;

export const familyNames: Readonly<Record<Family, string>> = {
  did: 'Difference-in-differences',
  synthetic: 'Synthetic control',
  regression: 'Panel regression',
  interactive: 'Interactive effects',
  factors: 'Factor models',
  quantile: 'Quantiles and groups',
};

/** Where most studies start. They come first in their families. */
const USUAL = [
  'csdid',
  'event-study',
  'imputation-did',
  'sdid',
  'synthetic-control',
  'classic-synth',
  'regression',
  'panel-regression',
  'ife',
  'factor-em',
];

const placeOf = ({ id }: MethodInfo): number => (USUAL.includes(id) ? USUAL.indexOf(id) : USUAL.length);

/** The methods under each question that has any. */
export const byFamily = (
  methods: readonly MethodInfo[],
): { family: Family; question: string; methods: MethodInfo[] }[] =>
  (Object.keys(families) as Family[])
    .map((family) => ({
      family,
      question: families[family],
      methods: methods.filter((method) => method.family === family).sort((a, b) => placeOf(a) - placeOf(b)),
    }))
    .filter((group) => group.methods.length > 0);

/** The methods that have every word of `query`, the closest first. */
export function matchMethods(methods: readonly MethodInfo[], query: string): MethodInfo[] {
  const plain = (text: string): string => text.toLowerCase().replaceAll('’', "'").trim();
  const wanted = plain(query);
  const closeness = ({ id, title }: MethodInfo): number =>
    2 * Number(id === wanted || plain(title) === wanted) + Number(plain(title).includes(wanted));
  const matches = ({ id, title, summary, family, citations }: MethodInfo): boolean => {
    const text = plain(
      [id, title, summary, familyNames[family], ...citations.flatMap(({ authors }) => authors)].join(' '),
    );
    return wanted.split(/\s+/).every((word) => text.includes(word));
  };
  return methods.filter(matches).sort((a, b) => closeness(b) - closeness(a) || placeOf(a) - placeOf(b));
}
