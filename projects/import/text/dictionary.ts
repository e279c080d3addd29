/** Numbers distinct runs of bytes, without making a string for each one seen. */
export class ByteDictionary {
  size = 0;
  private pool = Buffer.alloc(64);
  /** Entry i is `pool[ends[i]]` up to `pool[ends[i + 1]]`. */
  private ends = new Uint32Array(9);
  private hashes = new Int32Array(8);
  /** Open addressing: an entry's number plus one, or 0. */
  private slots = new Int32Array(16);

  codeOf(bytes: Buffer, start: number, end: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const { slots, hashes, ends, pool } = this;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot] - 1;
      if (hashes[code] !== hash || ends[code + 1] - ends[code] !== end - start) continue;
      let at = start;
      for (let held = ends[code]; at < end && pool[held] === bytes[at]; held++) at++;
      if (at === end) return code;
    }
    slots[slot] = this.size + 1;
    return this.add(bytes, start, end, hash);
  }

  entry(code: number): Buffer {
    return this.pool.subarray(this.ends[code], this.ends[code + 1]);
  }

  isAscii(): boolean {
    for (let at = 0; at < this.ends[this.size]; at++) if (this.pool[at] > 127) return false;
    return true;
  }

  texts(decode: (bytes: Buffer) => string): string[] {
    const { pool, ends, size } = this;
    const ascii = this.isAscii();
    return Array.from({ length: size }, (_, code) =>
      ascii ? pool.toString('latin1', ends[code], ends[code + 1]) : decode(this.entry(code)),
    );
  }

  private add(bytes: Buffer, start: number, end: number, hash: number): number {
    const code = this.size++;
    let held = this.ends[code];
    if (held + end - start > this.pool.length) this.pool = Buffer.concat([this.pool], 2 * (held + end - start));
    for (let at = start; at < end; at++) this.pool[held++] = bytes[at];
    this.ends[code + 1] = held;
    this.hashes[code] = hash;
    if (this.size === this.hashes.length) this.grow();
    return code;
  }

  private grow(): void {
    const [ends, hashes] = [new Uint32Array(2 * this.size + 1), new Int32Array(2 * this.size)];
    ends.set(this.ends);
    hashes.set(this.hashes);
    const slots = new Int32Array(4 * this.size);
    for (let code = 0; code < this.size; code++) {
      let slot = hashes[code] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code + 1;
    }
    [this.ends, this.hashes, this.slots] = [ends, hashes, slots];
  }
}
