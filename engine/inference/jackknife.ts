/** The cluster jackknife for many estimates at once, centred on the full-sample values (CV3). */
export class Jackknife {
  private readonly squares: Float64Array;
  private readonly counts: Int32Array;

  constructor(private readonly estimates: ArrayLike<number>) {
    this.squares = new Float64Array(estimates.length);
    this.counts = new Int32Array(estimates.length);
  }

  /** The estimates without one cluster; NaN where one does not exist then. */
  add(replicate: ArrayLike<number>): void {
    for (let place = 0; place < this.squares.length; place++) {
      const deviation = replicate[place] - this.estimates[place];
      if (Number.isNaN(deviation)) continue;
      this.squares[place] += deviation * deviation;
      this.counts[place]++;
    }
  }

  /** The deletions in which the estimate exists; its degrees of freedom are one fewer. */
  replicates(place: number): number {
    return this.counts[place];
  }

  se(place: number): number | undefined {
    const count = this.counts[place];
    return count < 2 ? undefined : Math.sqrt(((count - 1) / count) * this.squares[place]);
  }
}
