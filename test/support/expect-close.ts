import { expect } from 'vitest';

/** Equal to within `tolerance`, relative to the larger of 1 and the value wanted. */
export function expectClose(got: number | ArrayLike<number>, want: number | ArrayLike<number>, tolerance = 1e-9) {
  const [gotten, wanted] = [got, want].map((values) => (typeof values === 'object' ? Array.from(values) : [values]));
  expect(gotten).toHaveLength(wanted.length);
  const place = wanted.findIndex(
    (value, i) => !(Math.abs(gotten[i] - value) <= tolerance * Math.max(1, Math.abs(value))),
  );
  if (place >= 0) expect.fail(`entry ${place} is ${gotten[place]}, not ${wanted[place]}`);
}
