/** Keeps the values last used, up to a total weight. The newest is kept whatever it weighs. */
export class RecentCache<Value> {
  private readonly entries = new Map<string, { value: Value; weight: number }>();
  private total = 0;

  constructor(private readonly capacity: number) {}

  obtain(key: string, make: () => Value, weight = 1): Value {
    const entry = this.entries.get(key) ?? { value: make(), weight };
    this.delete(key);
    this.entries.set(key, entry);
    this.total += entry.weight;
    for (const oldest of this.entries.keys()) {
      if (this.total <= this.capacity || oldest === key) break;
      this.delete(oldest);
    }
    return entry.value;
  }

  /** Like `obtain`, for a promise; one that fails is forgotten. */
  async load(key: string, make: () => Value, weight = 1): Promise<Awaited<Value>> {
    try {
      return await this.obtain(key, make, weight);
    } catch (error) {
      this.delete(key);
      throw error;
    }
  }

  private delete(key: string): void {
    this.total -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }
}
