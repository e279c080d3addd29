import loadHighs from 'highs';

const highs = await loadHighs();
const term = (weight: number, name: string) => `${weight < 0 ? '-' : '+'} ${Math.abs(weight)} ${name}`;

/** Quantile regression, with an optional charge on each |coefficient|, written out as a linear programme. */
export function plainQuantile(rows: number[][], y: ArrayLike<number>, tau: number, charges: number[] = []) {
  const columns = [...rows[0].keys()];
  const costs = [
    ...rows.map((_, i) => `${term(tau, `u${i}`)} ${term(1 - tau, `v${i}`)}`),
    ...columns.map((j) => `${term(charges[j] ?? 0, `a${j}`)} ${term(charges[j] ?? 0, `b${j}`)}`),
  ];
  const fits = rows.map(
    (row, i) => `${row.map((x, j) => `${term(x, `a${j}`)} ${term(-x, `b${j}`)}`).join(' ')} + u${i} - v${i} = ${y[i]}`,
  );
  const solution = highs.solve(['Minimize', ...costs, 'Subject To', ...fits, 'End'].join('\n'));
  if (solution.Status !== 'Optimal') throw new Error(solution.Status);
  const value = (name: string) => solution.Columns[name]?.Primal ?? 0;
  return { loss: solution.ObjectiveValue, coefficients: columns.map((j) => value(`a${j}`) - value(`b${j}`)) };
}
