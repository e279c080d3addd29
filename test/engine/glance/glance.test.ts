import { describe, expect, it } from 'vitest';
import { glanceAt } from '../../../engine/glance';
import { guessRoles } from '../../../engine/glance/guess-roles';
import { balanceTable, summaryStatistics } from '../../../engine/glance/statistics';
import { timingOf } from '../../../engine/glance/timing';
import { Frame } from '../../../engine/panel/frame';
import { csv } from '../../support/cells';

const PANEL =
  'state,id,year,d,y / s,a,1,0,1 / s,a,2,0,3 / s,a,3,1,9 / s,b,1,0,4 / s,b,2,0, / s,b,3,1,7 / t,c,1,0,0 / t,c,2,0,2 / t,c,3,0,2 / u,e,1,0,2 / u,e,2,0,4 / u,e,3,0,6';
const ROLES = { unit: 'id', time: 'year', treatment: 'd', outcome: 'y' };
const frame = async (text = PANEL, roles: Record<string, string> = ROLES) => new Frame(await csv(text), roles);

describe('the design at a glance', () => {
  it('maps treatment and missing values, and draws each cohort’s mean', async () => {
    const { headline, figures } = glanceAt(
      await frame(PANEL.replace(' / u,e,3,0,6', ''), { ...ROLES, cluster: 'state' }),
    );
    expect(headline).toBe('An unbalanced panel of 4 units and 3 periods, 1 to 3. 2 units are treated, in 1 cohort.');
    const [map, paths, cohorts, clusters] = figures.map(({ marks }) => marks);
    expect(map[0].values).toEqual([
      [0, 0, 1],
      [0, 2, 1],
      [0, 0, 0],
      [0, 0, null],
    ]);
    expect(paths.filter(({ kind }) => kind === 'line').map(({ name, y }) => [name, y])).toEqual([
      ['3', [2.5, 3, 8]],
      ['Never treated', [1, 3, 2]],
    ]);
    expect([cohorts[0].x, clusters[0].x]).toEqual([
      [2, 2],
      [6, 3, 2],
    ]);
  });

  it.each([
    ['repeated', `${PANEL} / u,e,3,0,6`, '"e" is in 3 twice (row 12 and row 13)'],
    ['gaps', PANEL.replace(' / u,e,3,0,6', ''), 'in 1 unit ("e")'],
    ['switches', PANEL.replace('c,2,0', 'c,2,1'), 'switches off in 1 unit ("c")'],
    ['always', PANEL.replace(/a,(\d),0/g, 'a,$1,1'), 'no period before treatment for 1 unit ("a")'],
    ['uneven', PANEL.replace(/([a-e]),3,/g, '$1,5,'), '5 follows 2'],
    ['oneTreated', PANEL, 'Only one cluster is treated ("s")'],
  ])('finds: %s', async (id, text, words) => {
    const { findings } = glanceAt(await frame(text, { ...ROLES, cluster: 'state' }));
    expect(findings.find((finding) => finding.id === id)?.text).toContain(words);
  });

  it('takes repeated cross-sections by cohort', async () => {
    const { figures } = glanceAt(await frame('year,g / 1,2 / 1,2 / 2,2 / 1,0 / 2,0', { time: 'year', cohort: 'g' }));
    expect(figures[0].y.categories).toEqual(['2', 'Never treated']);
    expect(figures[1].marks[0].x).toEqual([3, 2]);
  });

  it('summarises, and compares unit means before treatment', async () => {
    const data = await frame();
    expect(summaryStatistics(data, ['y'])[0]).toMatchObject({
      observations: 11,
      missing: 1,
      mean: 40 / 11,
      min: 0,
      median: 3,
      max: 9,
    });
    const { rows, until } = balanceTable(timingOf(data), ['y']);
    expect(until).toBe('2');
    expect(rows[0]).toMatchObject({
      treatedMean: 3,
      controlMean: 2,
      treatedSd: Math.SQRT2,
      normalisedDifference: 1 / Math.SQRT2,
    });
  });

  it('guesses the unit and time only when they identify the rows', async () => {
    expect(guessRoles(await csv(PANEL))).toEqual({ unit: 'id', time: 'year' });
    expect(guessRoles(await csv(`${PANEL} / u,e,3,0,6`))).toEqual({});
  });
});
