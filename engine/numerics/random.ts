/** The 32-bit finaliser of MurmurHash3, a bijection that spreads every input bit. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

const GOLDEN = 0x9e3779b9 | 0;

/** A seeded random stream: xoshiro128** (Blackman and Vigna 2021), cheap enough to start one for every draw. */
export class Random {
  private spareNormal = NaN;

  private constructor(
    private a: number,
    private b: number,
    private c: number,
    private d: number,
  ) {}

  /** A family of independent streams, one for each index. */
  static streams(seed: number, name: string): (index: number) => Random {
    const key = [1, 2, 3, 4].map((lane) => {
      let hash = Math.imul(lane, GOLDEN);
      for (const letter of `${seed}/${name}`) hash = scramble((hash + GOLDEN) ^ letter.codePointAt(0)!);
      return hash;
    });
    const word = (lane: number, index: number): number => scramble(key[lane] ^ scramble(index + key[(lane + 1) & 3]));
    return (index) => new Random(word(0, index), word(1, index), word(2, index), word(3, index) | 1);
  }

  static seeded(seed: number): Random {
    return Random.streams(seed, '')(0);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const scaled = Math.imul(this.b, 5);
    const output = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = this.b << 9;
    this.c ^= this.a;
    this.d ^= this.b;
    this.b ^= this.c;
    this.a ^= this.d;
    this.c ^= shifted;
    this.d = (this.d << 11) | (this.d >>> 21);
    return output;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  sign(): number {
    return (this.bits() >> 31) | 1;
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = v * scale;
      return u * scale;
    }
  }

  normals(count: number): Float64Array {
    const draws = new Float64Array(count);
    for (let i = 0; i < count; i++) draws[i] = this.normal();
    return draws;
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Unit scale (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const v = (1 + x / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < 0.5 * x * x + d - d * v + d * Math.log(v)) return d * v;
    }
  }

  chiSquare(df: number): number {
    return 2 * this.gamma(df / 2);
  }

  student(df: number): number {
    return this.normal() / Math.sqrt(this.chiSquare(df) / df);
  }

  /** `size` distinct numbers below `count`, in random order; by default a whole permutation. */
  sample(count: number, size = count): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) order[i] = i;
    for (let i = 0; i < size; i++) {
      const j = i + this.below(count - i);
      const held = order[i];
      order[i] = order[j];
      order[j] = held;
    }
    return order.subarray(0, size);
  }
}
