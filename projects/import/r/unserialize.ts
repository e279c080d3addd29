import { InputError } from '../../../engine/contract/errors';
import { tabulate } from '../../../engine/numerics/vector';
import { Cursor } from '../binary/cursor';
import { decodingFor } from '../encoding';
import { checkShape, damaged } from '../limits';

// R's serialization format, after the "R Internals" manual. Only data are read; nothing in a file is run.

export type Attributes = ReadonlyMap<string, RValue>;

export type RValue = { readonly attributes?: Attributes } & (
  | { readonly type: 'logical' | 'number'; readonly values: Float64Array }
  | { readonly type: 'text'; readonly values: readonly (string | null)[] }
  | { readonly type: 'list'; readonly values: readonly RValue[] }
  | { readonly type: 'pairs'; readonly values: readonly RValue[]; readonly tags: readonly string[] }
  | { readonly type: 'symbol'; readonly name: string }
  | { readonly type: 'other' }
);

const OTHER: RValue = { type: 'other' };
const [HAS_ATTRIBUTES, HAS_TAG, LATIN1, UTF8] = [1 << 9, 1 << 10, 1 << 14, 1 << 15];
const NA_INTEGER = -(2 ** 31);
const MOST_DEPTH = 500;

/** Pairlists, closures, promises, calls and dots share one layout. */
const PAIR_TYPES = [2, 3, 5, 6, 17];
/** NULL and the standard environments, which have no content. */
const BARE_TYPES = [241, 242, 250, 251, 252, 253, 254];

export const textsOf = (value: RValue | undefined): readonly (string | null)[] =>
  value?.type === 'text' ? value.values : [];

const toAttributes = (value: RValue): Attributes | undefined =>
  value.type === 'pairs' ? new Map(value.tags.map((tag, place) => [tag, value.values[place]])) : undefined;

/** How as.character spells a number. */
const spellNumber = (value: number): string | null =>
  Number.isNaN(value) ? null : String(Number(value.toPrecision(15)));

class Reader {
  private readonly references: RValue[] = [];
  private depth = 0;
  private readonly utf8 = decodingFor('utf-8').decode;
  private readonly latin1 = decodingFor('latin1').decode;

  constructor(
    private readonly cursor: Cursor,
    private readonly native: (bytes: Buffer) => string,
  ) {}

  item(): RValue {
    if (++this.depth > MOST_DEPTH) throw damaged('its contents are nested too deeply');
    const value = this.content(this.cursor.int32());
    this.depth--;
    return value;
  }

  private content(flags: number): RValue {
    const { cursor, references } = this;
    const type = flags & 255;
    if (BARE_TYPES.includes(type)) return OTHER;
    if (PAIR_TYPES.includes(type)) return this.pairs(flags);
    if (type === 238) return this.compact();
    if (type === 255) return references[(flags >> 8 || cursor.int32()) - 1] ?? OTHER;
    if (type === 1) return references[references.push({ type: 'symbol', name: this.string() ?? '' }) - 1];
    if (type === 4) {
      cursor.skip(4);
      references.push(OTHER);
      cursor.list(4, 4, () => this.item());
      return OTHER;
    }
    if (type >= 247 && type <= 249) {
      cursor.skip(4);
      cursor.list(cursor.int32(), 8, () => this.string());
      return references[references.push(OTHER) - 1];
    }
    const value = this.vector(type);
    return flags & HAS_ATTRIBUTES ? { ...value, attributes: toAttributes(this.item()) } : value;
  }

  private vector(type: number): RValue {
    const { cursor } = this;
    const { view, littleEndian } = cursor;
    if (type === 22 || type === 23) this.references.push(OTHER);
    if (type === 22) cursor.list(2, 4, () => this.item());
    if (type === 22 || type === 23 || type === 25) return OTHER;
    if (type === 21)
      throw new InputError(
        'It holds compiled R code beside any data. Save the data frame alone, with saveRDS(as.data.frame(x), file).',
      );
    const length = cursor.int32();
    if (type === 10 || type === 13) {
      const start = cursor.skip(4 * length);
      const values = new Float64Array(length);
      for (let i = 0; i < length; i++) {
        const value = view.getInt32(start + 4 * i, littleEndian);
        values[i] = value === NA_INTEGER ? NaN : value;
      }
      return { type: type === 10 ? 'logical' : 'number', values };
    }
    if (type === 14) {
      // Copied as bytes, because a 64-bit integer travels as the bits of a double.
      const copy = new Uint8Array(cursor.take(8 * length));
      if (!littleEndian) Buffer.from(copy.buffer).swap64();
      return { type: 'number', values: new Float64Array(copy.buffer) };
    }
    if (type === 16) return { type: 'text', values: cursor.list(length, 8, () => this.string()) };
    if (type === 19 || type === 20) return { type: 'list', values: cursor.list(length, 4, () => this.item()) };
    if (![7, 8, 15, 24].includes(type)) throw damaged('it holds an unknown kind of R object');
    cursor.skip(type === 15 ? 16 * length : length);
    return OTHER;
  }

  private string(): string | null {
    const flags = this.cursor.int32();
    if ((flags & 255) !== 9) throw damaged('a text is not where it belongs');
    const length = this.cursor.int32();
    if (length === -1) return null;
    return (flags & UTF8 ? this.utf8 : flags & LATIN1 ? this.latin1 : this.native)(this.cursor.take(length));
  }

  private pairs(first: number): RValue {
    const values: RValue[] = [];
    const tags: string[] = [];
    let flags = first;
    for (; PAIR_TYPES.includes(flags & 255); flags = this.cursor.int32()) {
      if (flags & HAS_ATTRIBUTES) this.item();
      const tag = flags & HAS_TAG ? this.item() : OTHER;
      tags.push(tag.type === 'symbol' ? tag.name : '');
      values.push(this.item());
    }
    this.content(flags);
    return { type: 'pairs', values, tags };
  }

  /** An ALTREP vector: a sequence held as its ends, a wrapped vector, or numbers not yet turned into text. */
  private compact(): RValue {
    const [info, state, attributes] = [this.item(), this.item(), toAttributes(this.item())];
    const kind = info.type === 'pairs' && info.values[0].type === 'symbol' ? info.values[0].name : '';
    if (kind.startsWith('compact_') && state.type === 'number') {
      const [length, start, step] = state.values;
      if (!(Number.isInteger(length) && length >= 0)) throw damaged('a sequence has no length');
      checkShape(length, 1);
      return { type: 'number', values: tabulate(length, (place) => start + place * step), attributes };
    }
    const inner = state.type === 'pairs' || state.type === 'list' ? state.values[0] : undefined;
    if (kind.startsWith('wrap_') && inner) return { ...inner, attributes };
    if (kind === 'deferred_string' && inner?.type === 'number')
      return { type: 'text', values: Array.from(inner.values, spellNumber), attributes };
    return OTHER;
  }
}

/** The object in an .rds file; for a workspace, its objects as pairs. */
export function unserialize(bytes: Buffer, encoding?: string): RValue {
  const cursor = new Cursor(bytes, false);
  if (cursor.accept('RD')) cursor.skip(3);
  cursor.littleEndian = cursor.accept('B\n');
  if (!cursor.littleEndian && !cursor.accept('X\n')) {
    throw new InputError("It is in R's text form. Save it again without ascii = TRUE.");
  }
  const version = cursor.int32();
  if (version !== 2 && version !== 3) throw damaged('its version is unknown');
  cursor.skip(8);
  const native = version === 3 ? cursor.take(cursor.int32()).toString('latin1') : '';
  const stated = /^(CP125\d|CP9(32|36|49|50)|ISO-?8859-[1-9]|EUC-(JP|KR))$/i.test(native) ? native : 'utf-8';
  return new Reader(cursor, decodingFor(encoding ?? stated).decode).item();
}
