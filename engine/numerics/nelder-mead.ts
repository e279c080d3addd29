export interface SimplexSettings {
  /** The first simplex is the start and a step of this length along each axis. */
  readonly edge: number;
  readonly evaluations: number;
  /** Stop on reaching this value. */
  readonly target?: number;
}

/** The search has collapsed when its vertices' values agree to this share. */
const FLAT = 1e-11;

/** Minimises without derivatives (Nelder and Mead 1965). `objective` must not keep its argument. */
export function nelderMead(
  objective: (point: Float64Array) => number,
  start: ArrayLike<number>,
  { edge, evaluations, target = -Infinity }: SimplexSettings,
): { point: Float64Array; value: number } {
  const size = start.length;
  let used = 0;
  const vertex = (point: Float64Array): { point: Float64Array; value: number } => {
    used++;
    return { point, value: objective(point) };
  };
  const byValue = (a: { value: number }, b: { value: number }): number => a.value - b.value;
  const simplex = Array.from({ length: size + 1 }, (_, k) =>
    vertex(Float64Array.from(start, (x, i) => (i === k - 1 ? x + edge : x))),
  );
  simplex.sort(byValue);
  const centre = new Float64Array(size);
  const trials = [new Float64Array(size), new Float64Array(size)];
  /** Tries the point `reach` times as far beyond the centre as the worst vertex is before it. */
  const probe = (reach: number, trial: Float64Array): { point: Float64Array; value: number } => {
    for (let i = 0; i < size; i++) trial[i] = centre[i] + reach * (centre[i] - simplex[size].point[i]);
    return vertex(trial);
  };
  while (used < evaluations && simplex[0].value > target) {
    const [best, worst] = [simplex[0], simplex[size]];
    if (worst.value - best.value <= FLAT * Math.abs(best.value)) break;
    centre.fill(0);
    for (let k = 0; k < size; k++) for (let i = 0; i < size; i++) centre[i] += simplex[k].point[i] / size;
    let next = probe(1, trials[0]);
    if (next.value < best.value) {
      const further = probe(2, trials[1]);
      if (further.value < next.value) next = further;
    } else if (next.value >= simplex[size - 1].value) {
      const limit = Math.min(next.value, worst.value);
      next = probe(next.value < worst.value ? 0.5 : -0.5, trials[1]);
      if (!(next.value < limit)) {
        for (let k = 1; k <= size; k++) simplex[k] = vertex(simplex[k].point.map((x, i) => (x + best.point[i]) / 2));
        simplex.sort(byValue);
        continue;
      }
    }
    worst.point.set(next.point);
    worst.value = next.value;
    let place = size;
    for (; place > 0 && simplex[place - 1].value > worst.value; place--) simplex[place] = simplex[place - 1];
    simplex[place] = worst;
  }
  return simplex[0];
}
