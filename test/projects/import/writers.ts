// Plain writers of SPSS and R files, from the formats' descriptions, for round trips of random tables.

export type Cells = Record<string, (number | null)[] | (string | null)[]>;

const isText = (cells: unknown[]) => cells.some((cell) => typeof cell === 'string');

function packer(littleEndian: boolean) {
  const ordered = (array: Int32Array | Float64Array) => {
    const bytes = Buffer.from(array.buffer);
    return littleEndian ? bytes : array instanceof Int32Array ? bytes.swap32() : bytes.swap64();
  };
  return {
    ints: (...values: number[]) => ordered(Int32Array.from(values)),
    double: (value: number) => ordered(Float64Array.of(value)),
  };
}

const padded = (text: string, width: number) => Buffer.concat([Buffer.from(text), Buffer.alloc(width, ' ')], width);

export function toSav(table: Cells, littleEndian: boolean, compressed: boolean) {
  const { ints, double } = packer(littleEndian);
  const columns = Object.entries(table).map(([name, cells]) => ({
    name,
    cells,
    width: isText(cells) ? Math.max(1, ...cells.map((cell) => Buffer.byteLength(String(cell ?? '')))) : 0,
  }));
  const slotsOf = (width: number) => Math.max(1, Math.ceil(width / 8));
  const variable = (width: number, name: string) => [ints(2, width, 0, 0, 0x50802, 0x50802), padded(name, 8)];
  const slots = columns[0].cells.flatMap((_, row) =>
    columns.flatMap(({ cells, width }) => {
      const cell = cells[row];
      if (width === 0)
        return [
          {
            code: cell === null ? 255 : Object.is(cell, Math.abs(+cell | 0) % 100) ? +cell + 100 : 253,
            bytes: double(Number(cell ?? -Number.MAX_VALUE)),
          },
        ];
      const text = padded(String(cell ?? ''), 8 * slotsOf(width));
      const parts = Array.from({ length: slotsOf(width) }, (_, slot) => text.subarray(8 * slot, 8 * slot + 8));
      return parts.map((bytes) => ({ code: bytes.equals(padded('', 8)) ? 254 : 253, bytes }));
    }),
  );
  const blocks = Array.from({ length: Math.ceil(slots.length / 8) }, (_, block) =>
    slots.slice(8 * block, 8 * block + 8),
  );
  return Buffer.concat([
    padded('$FL2', 64),
    ints(2, -1, Number(compressed), 0, columns[0].cells.length),
    double(100),
    padded('', 84),
    ...columns.flatMap(({ name, width }) => [
      ...variable(width, name),
      ...new Array(slotsOf(width) - 1).fill(variable(-1, '')).flat(),
    ]),
    ints(7, 20, 1, 5),
    Buffer.from('UTF-8'),
    ints(999, 0),
    ...blocks.flatMap((block) => [
      ...(compressed ? [Buffer.concat([Buffer.from(block.map(({ code }) => code))], 8)] : []),
      ...block.filter(({ code }) => !compressed || code === 253).map(({ bytes }) => bytes),
    ]),
  ]);
}

export function toRds(table: Cells, littleEndian: boolean) {
  const { ints, double } = packer(littleEndian);
  const string = (text: string | null) =>
    text === null ? [ints(9, -1)] : [ints(0x8009, Buffer.byteLength(text)), Buffer.from(text)];
  const strings = (texts: (string | null)[]) => [ints(16, texts.length), ...texts.flatMap(string)];
  const attribute = (name: string, value: Buffer[]) => [ints(0x402, 1), ...string(name), ...value];
  const columns = Object.values(table);
  return Buffer.concat([
    Buffer.from(littleEndian ? 'B\n' : 'X\n'),
    ints(2, 0x40202, 0x20300, 0x313, columns.length),
    ...columns.flatMap((cells) =>
      isText(cells)
        ? strings(cells as string[])
        : [ints(14, cells.length), ...cells.map((cell) => double(Number(cell ?? NaN)))],
    ),
    ...attribute('names', strings(Object.keys(table))),
    ...attribute('class', strings(['data.frame'])),
    ...attribute('row.names', [ints(13, 2, -(2 ** 31), -columns[0].length)]),
    ints(254),
  ]);
}
