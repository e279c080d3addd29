import { InputError } from './errors';

/** Part `number` of `count`, counted from 1. */
export interface Shard {
  readonly number: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [number, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (number >= 1 && number <= count) return { number, count };
  throw new InputError(`--shard must be like 2/8, the second of eight parts; it is "${text}".`);
}

/** The shard's run of indexes below `total`. Taken in order, the shards give every index in order. */
export function shardIndexes({ number, count }: Shard, total: number): number[] {
  const [from, to] = [number - 1, number].map((parts) => Math.floor((parts * total) / count));
  return Array.from({ length: to - from }, (_, place) => from + place);
}
