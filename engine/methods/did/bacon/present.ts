import type { Mark } from '../../../contract/figure';
import type { Presentation } from '../../../contract/result';
import { percent, rounded } from '../../../contract/wording';
import { sum } from '../../../numerics/vector';
import { type Comparison, typeLabels } from './decompose';

export function present(coefficient: number, comparisons: readonly Comparison[], adjusted: boolean): Presentation {
  const ofType = (...types: string[]): Comparison[] => comparisons.filter(({ type }) => types.includes(type));
  const suspect = sum(ofType('laterVsEarlier', 'laterVsAlways', 'bothTreated').map(({ weight }) => weight));
  const marks = Object.entries(typeLabels).flatMap(([type, name], tone): Mark[] => {
    const own = ofType(type);
    const labels = own.map(({ term }) => term.replace(':', ' against '));
    const hollow = type.startsWith('later');
    const points = { x: own.map(({ weight }) => weight), y: own.map(({ estimate }) => estimate) };
    return own.length ? [{ kind: 'points', name, tone, hollow, labels, ...points }] : [];
  });
  return {
    headline:
      `The two-way fixed-effects coefficient is ${rounded(coefficient)}; ${percent(suspect)} of its weight is on ` +
      `comparisons that use already-treated units as controls${adjusted ? ', wholly or in part' : ''}.`,
    figures: [
      {
        id: 'decomposition',
        title: 'The comparisons behind the coefficient',
        caption: 'A comparison with already-treated units subtracts the change in their own effect.',
        x: { label: 'Weight' },
        y: { label: 'Two-group estimate' },
        marks: [{ kind: 'rule', y: coefficient, label: 'Two-way fixed effects' }, ...marks],
      },
    ],
  };
}
