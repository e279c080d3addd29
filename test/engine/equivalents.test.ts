import { expect, test } from 'vitest';
import { findMethod, methods, runSpec, type Spec, type Table } from '../../engine';
import { equivalentScripts } from '../../engine/equivalents';

async function scriptsOf(spec: Spec, table: Table) {
  return equivalentScripts(spec, table, await runSpec(spec, table, { brief: true }));
}

const awkward = (name: string) => `${name}" /* \`x' $y ///\nBAD`;

test.each(methods.filter(({ equivalents }) => equivalents))(
  'the scripts of $id are whole, and hold no text of the user’s',
  async (method) => {
    const { spec } = method.example;
    const { rows, columns } = method.exampleData();
    const outcome = spec.columns?.outcome;
    const table = {
      rows,
      columns: columns.map((column) => (column.name === outcome ? { ...column, name: awkward(outcome) } : column)),
    };
    const renamed = outcome
      ? JSON.stringify(spec).replaceAll(`"${outcome}"`, () => JSON.stringify(awkward(outcome as string)))
      : JSON.stringify(spec);
    const { scripts, data } = await scriptsOf({ ...JSON.parse(renamed), method: method.id }, table);
    expect(scripts.length).toBeGreaterThan(0);
    for (const { name } of data.columns) expect(name).toMatch(/^[A-Za-z]\w{0,31}$/);
    for (const { language, text } of scripts) {
      const lines = text.split('\n');
      const code = lines.filter((line) => !line.startsWith(language === 'R' ? '#' : '//')).join('\n');
      expect(code).not.toMatch(/undefined|NaN|false|\/\*|\bBAD/);
      if (language === 'Stata')
        for (const line of lines.filter((one) => one.startsWith('//'))) expect(line).not.toMatch(/\/\*|\/\/\//);
    }
  },
);

test('a script reads the analysis’s own sample, and says which choices it does not follow', async () => {
  const method = findMethod('regression');
  const options = { bootstrap: 'wild', draws: 99 };
  const { scripts, data } = await scriptsOf(
    { ...method.example.spec, method: 'regression', options, sample: { from: 2014 } },
    method.exampleData(),
  );
  expect(data.rows).toBe(240 * 4);
  expect(scripts[0].differences[0]).toMatch(/does not follow your choice of "Bootstrap"/);
});

test('the plm call for system GMM warns that it instruments a predetermined column otherwise', async () => {
  const { example, exampleData } = findMethod('dynamic-gmm');
  const table = exampleData();
  const differences = async (columns: Spec['columns']) => {
    const spec = { ...example.spec, method: 'dynamic-gmm', columns: { ...example.spec.columns, ...columns } };
    const { scripts } = await scriptsOf(spec, table);
    return scripts.find(({ language }) => language === 'R')!.differences.join(' ');
  };
  expect(await differences({})).toMatch(/once-lagged difference/);
  expect(await differences({ predetermined: [], endogenous: ['log_wage'] })).not.toMatch(/once-lagged difference/);
});
