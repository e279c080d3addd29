import { expect, test } from 'vitest';
import { readPasted } from '../../renderer/sensitivity/paste';

const wanted = {
  periods: [-2, 0, 1],
  estimates: [0.01, -0.2, 0.3],
  covariance: [
    [0.04, 0.001, -0.002],
    [0.001, 0.05, 0.003],
    [-0.002, 0.003, 0.06],
  ],
  reference: -1,
};
const plain = {
  periods: '-2 0 1',
  estimates: '0.01 -0.2 0.3',
  covariance: wanted.covariance.map((row) => row.join('\t')).join('\r\n'),
};

test.each([
  ['a spreadsheet', { estimates: '0.01\n−0.2\n0.3\n' }],
  ['a range of periods', { periods: '-2:1' }],
  ['JSON', { estimates: '[0.01, -0.2, 0.3]', covariance: JSON.stringify(wanted.covariance) }],
  [
    'R',
    {
      estimates: '[1]  0.01 -0.20\n[3]  0.30',
      covariance: '  [,1] [,2] [,3]\n[1,] 4e-02 1e-03 -2e-03\n[2,] 1e-03 5e-02 3e-03\n[3,] -2e-03 3e-03 6e-02',
    },
  ],
  [
    'R with names',
    {
      estimates: 'rel::-2 rel::0 rel::1\n0.01 -0.2 0.3',
      covariance: '-2 0 1\n-2 .04 .001 -.002\n0 .001 .05 .003\n1 -.002 .003 .06',
    },
  ],
  [
    'Stata',
    {
      estimates: 'e(b)[1,3]\n lead2 lag0 lag1\ny1 .01 -.2 .3',
      covariance: 'symmetric e(V)[3,3]\n lead2 lag0 lag1\nlead2 .04\nlag0 .001 .05\nlag1 -.002 .003 .06',
    },
  ],
])('reads %s', (_, texts) => expect(readPasted({ ...plain, ...texts }, -1)).toEqual(wanted));

test.each([
  [{ estimates: '0,01 -0,2 0,3' }, /decimal comma/],
  [{ estimates: '0.01 NA 0.3' }, /"NA"/],
  [{ estimates: '0.01 0.2 0.3 0.4' }, /4 estimates but 3 periods/],
  [{ periods: '-9:9' }, /one period for each/],
  [{ covariance: '1 0\n0 1' }, /3 rows of 3 numbers/],
])('refuses %j', (texts, message) => expect(() => readPasted({ ...plain, ...texts }, -1)).toThrow(message));
