// One stack serves the kernels and their callers. Addresses are in bytes; counts, indexes and strides in entries.

let top: usize = (__heap_base + 63) & ~63;

export function mark(): usize {
  return top;
}

export function release(marked: usize): void {
  top = marked;
}

/** Room for `count` doubles, not cleared, or 0 when memory is exhausted. Even counts lie end to end. */
export function tryReserve(count: i32): usize {
  const start = top;
  const end = (u64(start) + (u64(count) << 3) + 15) & ~15;
  if (end >= 0xffff0000) return 0;
  const lacking = i32(end >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(max(lacking, min(memory.size(), 512))) < 0 && memory.grow(lacking) < 0) return 0;
  top = usize(end);
  return start;
}

export function reserve(count: i32): usize {
  const start = tryReserve(count);
  if (start === 0) unreachable();
  return start;
}

export function reserveZeros(count: i32): usize {
  const start = reserve(count);
  clear(start, count);
  return start;
}

export function clear(x: usize, count: i32): void {
  memory.fill(x, 0, usize(count) << 3);
}

export function copy(target: usize, source: usize, count: i32): void {
  memory.copy(target, source, usize(count) << 3);
}

/** The address of entry `i`. */
export function at(x: usize, i: i32): usize {
  return x + (usize(i) << 3);
}

export function get(x: usize, i: i32): f64 {
  return load<f64>(x + (usize(i) << 3));
}

export function set(x: usize, i: i32, value: f64): void {
  store<f64>(x + (usize(i) << 3), value);
}

export function getInteger(x: usize, i: i32): i32 {
  return load<i32>(x + (usize(i) << 2));
}

export function setInteger(x: usize, i: i32, value: i32): void {
  store<i32>(x + (usize(i) << 2), value);
}
