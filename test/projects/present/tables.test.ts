import { describe, expect, test } from 'vitest';
import { findMethod } from '../../../engine';
import { comparisonTable } from '../../../projects/present/comparison';
import { defaultLayout, type Entry, type TableLayout } from '../../../projects/present/layout';
import { methodsParagraphs } from '../../../projects/present/methods-paragraph';
import { numbersToLatex } from '../../../projects/present/quoted-numbers';
import { resultTables } from '../../../projects/present/result-tables';
import { flatHeadings, type TableModel } from '../../../projects/present/table';
import { entry, method } from './samples';

const lines = ({ rows }: TableModel) =>
  rows.map(({ cells }) => cells.map(({ text, stars = '' }) => text + stars).join(' | '));
const [a, b] = [
  entry('a', ['treat']),
  entry('b', ['treat', 'lpop'], { fixedEffects: ['county', 'year'], inference: 'jackknife' }),
];
const compare = (changes: Partial<TableLayout>, entries: Entry[] = [a, b]) =>
  comparisonTable(entries, { ...defaultLayout(entries.map(({ id }) => id)), digits: 3, ...changes });

test('a result table uses labels, groups its interval and marks the reference', () => {
  const [coefficients, event, tests] = resultTables(b.result, method);
  expect(flatHeadings(coefficients).slice(-3)).toEqual(['p', '95% interval: Lower', '95% interval: Upper']);
  expect(lines(coefficients)[1]).toMatch(/^Log population \| 12\.50 \| 5\.50 \| 2\.27 \| 28 \| 0\.031/);
  expect(lines(event)[4]).toMatch(/^−1 \(reference\) \| 0\.0000 \| {2}\|/);
  expect(lines(tests)).toEqual(['Leads are zero | 1.50 | 4 | 27.5 | 0.230']);
});

describe('analyses side by side', () => {
  test('share rows, with stars, a foot and notes that say which column used what', () => {
    const table = compare({});
    expect(lines(table)).toEqual([
      'treat | -0.041*** | -0.041***',
      ' | (0.012) | (0.012)',
      'Log population |  | 12.500**',
      ' |  | (5.500)',
      'county fixed effects | Yes | Yes',
      'year fixed effects | No | Yes',
      'Observations | 2,500 | 2,500',
      'Clusters | 29 | 29',
      'Pre-trend test (p) | 0.230 | 0.230',
    ]);
    expect(table.notes[0]).toContain(
      'Column (1): CR2 standard errors, by state. Column (2): jackknife. * p<0.1, ** p<0.05',
    );
  });

  test('can be reordered and renamed, and a dropped row becomes a control', () => {
    const arranged = compare({
      order: ['coefficients/lpop'],
      renamed: [['coefficients/treat', 'Policy']],
      beneath: 'none',
      stars: [],
      footer: [],
    });
    expect(lines(arranged)).toEqual(['Log population |  | 12.500', 'Policy | -0.041 | -0.041']);
    expect(lines(compare({ hidden: ['coefficients/lpop'] }))).toContain('Controls | No | Yes');
  });

  test.each([
    ['interval', '[-0.066, -0.016]', '95% confidence intervals in brackets'],
    ['t', '(-3.35)', 't statistics in parentheses'],
    ['p', '(0.002)', 'p-values in parentheses'],
  ] as const)('can show %s beneath', (beneath, text, note) => {
    const table = compare({ beneath });
    expect(table.rows[1].cells[1].text).toBe(text);
    expect(table.notes[0]).toContain(note);
  });

  test('show an interval where there is no standard error, and say so', () => {
    const inverted = entry('c', [], { tables: { effect: [{ term: 'ATT', estimate: 1, lower: 0.5, upper: 'Inf' }] } });
    const table = compare({}, [inverted]);
    expect(table.rows[1].cells[1].text).toBe('[0.500, Inf]');
    expect(table.notes[0]).toContain('where there is no standard error');
  });

  test('stack in panels under grouped headings', () => {
    const columns = [
      { analysis: 'a', group: 'G' },
      { analysis: 'b', group: 'G', heading: 'Full' },
    ];
    const table = compare({
      panels: [
        { title: 'All', columns },
        { title: 'Rural', columns: columns.slice(1) },
      ],
      footer: [],
    });
    expect(flatHeadings(table)).toEqual(['', 'G: Model a (1)', 'G: Full (2)']);
    expect(lines(table).slice(5, 7)).toEqual(['Panel B: Rural', 'treat | -0.041*** | ']);
    expect(table.notes[0]).toContain('Columns (A2) and (B1): jackknife');
  });

  test('put event times in order, and leave a column without a result empty', () => {
    const table = compare({ source: 'event', beneath: 'none', footer: [] }, [a, { ...b, result: undefined }]);
    expect(table.rows.map(({ cells }) => Number(cells[0].text))).toEqual([-5, -4, -3, -2, -1, 0, 1, 2, 3, 4]);
    expect(lines(table)[4]).toBe('-1 | ref. | ');
    expect(table.notes[0]).toContain('Column (2): no current result');
  });
});

test('a methods draft says only what differs, unless something would go unsaid', () => {
  const [first, second, third] = methodsParagraphs([a, b, entry('c', ['treat'], { fixedEffects: [] })]).split('\n\n');
  expect(first).toMatch(/Log employment.*Liang and Zeger \(1986\).*2,500 observations.*county fixed effects.*CR2/);
  expect(second).toMatch(
    /^“Model b” repeats “Model a” with these changes\. We control for county and year fixed effects/,
  );
  expect(third).toMatch(/^In “Model c”/);
  expect(third).not.toContain('fixed effects');
});

test('a methods draft names the defaults that define the model', () => {
  const example = (id: string, options = {}) => {
    const method = findMethod(id);
    return { id, name: id, method, spec: { method: id, columns: method.example.spec.columns, options } };
  };
  expect(methodsParagraphs([example('synthetic-control')])).toContain('“Weights add to one” to “Yes”');
  const [first, second] = methodsParagraphs([example('factor-em'), example('factor-em', { factors: 2 })]).split('\n\n');
  expect(first).toContain('We set “Number of factors” to “Cross-validation”');
  expect(second).toBe('“factor-em” repeats “factor-em”, but sets “Number of factors” to 2.');
});

test('a quoted number is as its table shows it, and one that is gone is refused', () => {
  const number = { command: 'Main', analysis: 'a', path: ['coefficients', 'treat', 'estimate'] };
  expect(numbersToLatex([number, { ...number, command: 'Short', digits: 1 }], [a])).toMatch(
    /Main}{\\ensuremath{-0\.0412}}[^]*Short}{\\ensuremath{0\.0}}/,
  );
  expect(() => numbersToLatex([{ ...number, path: ['coefficients', 'lpop', 'se'] }], [a])).toThrow(
    /\\Main.*has no such number/,
  );
});
