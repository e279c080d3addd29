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

/** The methods under each question that has any. */
export const byFamily = (
  methods: readonly MethodInfo[],
): { family: Family; question: string; methods: MethodInfo[] }[] =>
  (Object.keys(families) as Family[])
    .map((family) => ({
      family,
      question: families[family],
      methods: methods.filter((method) => method.family === family),
    }))
    .filter((group) => group.methods.length > 0);

export function matchMethods(methods: readonly MethodInfo[], query: string): MethodInfo[] {
  const words = query.toLowerCase().split(/\s+/);
  return methods.filter(({ id, title, summary, family, citations }) => {
    const text = [id, title, summary, familyNames[family], ...citations.flatMap(({ authors }) => authors)]
      .join(' ')
      .toLowerCase();
    return words.every((word) => text.includes(word));
  });
}
