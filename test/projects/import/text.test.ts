import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Frame } from '../../../engine/panel/frame';
import { importBytes } from '../../../projects/import';
import { allCells, cellsOf, csv } from '../../support/cells';

const HEADER = ['region', 'year', 'sales', 'pop'];
const ROWS = ['Alder', 'Béla', 'Cedar, North'].flatMap((region, unit) =>
  [2001, 2002, 2003].map((year, t) => [region, year, (unit - 1.25) * (t + 1) + 0.0625, 1200 + 100_000 * unit * t]),
);
const CLEAN = Object.fromEntries(HEADER.map((name, place) => [name, ROWS.map((row) => row[place])]));

function written(separator = ',', spell = (cell: string | number, _place: number) => String(cell)) {
  const field = (text: string) => (text.includes(separator) ? `"${text}"` : text);
  return [HEADER, ...ROWS]
    .map((row) => `${row.map((cell, place) => field(spell(cell, place))).join(separator)}\n`)
    .join('');
}

const inLocale = (locale: string) => (cell: string | number, place: number) =>
  place > 1 ? cell.toLocaleString(locale, { maximumFractionDigits: 9 }) : String(cell);
const plain = written();
const afterHeader = (line: string) => plain.replace('\n', `\n${line}\n`);

describe('one table, saved in many ways', () => {
  it.each<[string, string | Uint8Array]>([
    ['with a byte-order mark and CRLF', `\ufeff${plain.replaceAll('\n', '\r\n')}`],
    ['with old Mac line ends and none at the end', plain.trim().replaceAll('\n', '\r')],
    ['as UTF-16', Buffer.from(`\ufeff${written('\t')}`, 'utf16le')],
    ['as big-endian UTF-16 without a mark', Buffer.from(plain, 'utf16le').swap16()],
    ['as Windows-1252', Buffer.from(plain, 'latin1')],
    ['with decomposed accents', plain.normalize('NFD')],
    ['in German', written(';', inLocale('de'))],
    ['in French', written(';', inLocale('fr'))],
    ['in Swiss German', written('\t', inLocale('de-CH'))],
    ['with Indian grouping', written(',', inLocale('en-IN'))],
    ['with quoted decimal commas', written(',', inLocale('de'))],
    ['with every cell quoted and padded', written('|', (cell) => ` "${cell} " `)],
    ['with negatives in brackets', written(',', (cell) => (Number(cell) < 0 ? `(${-cell})` : String(cell)))],
    ['with exponents', written(',', (cell) => (typeof cell === 'number' ? cell.toExponential() : cell))],
    ['under titles', `Sales by region\nSource,Our survey\nYear,2004\n\n${plain}`],
    ['under titles as wide as the table', `Sales by region,,,\n,,,\n${plain}`],
    ['under comments', `# made in 2004, by hand, for a test, only\n${plain}`],
    ['under group names', `Keys,,Values,\n${plain}`],
    ['under a sep line', `sep=;\n${written(';')}`],
    ['with a row of units', afterHeader(',,(USD),(people)')],
    ['with dashes for units', afterHeader(',-,-,')],
    ['with blank rows', `${afterHeader(',,,\n   ')}\n\n,,,\n`],
    ['with footnotes', `${plain}\nSource: our survey, 2004\n* provisional\n`],
    ['with a footnote full of commas', `${plain}Sources: census, survey, tax files, registers, and others\n`],
    ['with a total', `${plain}Total,,12.5,999\n`],
    ['with a separator ending each line', plain.replaceAll('\n', ',\n')],
    ['in a code fence', `\`\`\`csv\n${plain}\`\`\`\n`],
    ['gzipped', gzipSync(plain)],
    [
      'zipped beside its metadata',
      zipSync({ 'Metadata.csv': Buffer.from('a,b\n1,2\n'), 'data.csv': Buffer.from(plain) }),
    ],
  ])('reads the same %s', async (_, content) => {
    const { table, report } = await importBytes(content);
    expect(allCells(table)).toEqual(CLEAN);
    expect(report.questions).toEqual([]);
  });

  it('says what it left out, and takes a correction', async () => {
    const text = `${plain}Total,,12.5,999\n`;
    expect((await importBytes(text)).report.warnings[0]).toContain('"Total, 12.5, 999"');
    expect((await csv(text, { footerRows: 0 })).rows).toBe(10);
  });
});

describe('numbers', () => {
  it('are the nearest doubles, whatever their digits', async () => {
    const digits = (maxLength: number) => fc.stringMatching(new RegExp(`^[0-9]{1,${maxLength}}$`));
    const spelled = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value.toExponential()),
      fc.double({ min: 1e-6, max: 1e6, noNaN: true }).map(String),
      fc
        .tuple(fc.nat(99_999), digits(24), fc.constantFrom('', 'e-7', 'E+12'))
        .map(([whole, fraction, power]) => `-${whole}.${fraction}${power}`),
    );
    const ties = [
      '900719925474099.3e+1',
      '0.500000000000000055511151231257827',
      '4503599627370.4965e+3',
      '2.2250738585072011e-308',
    ];
    const texts = [...ties, ...fc.sample(spelled, { seed: 1, numRuns: 20_000 })];
    expect(cellsOf(await csv(`x\n${texts.join('\n')}`), 'x')).toEqual(texts.map(Number));
  });

  it('include infinity, percentages and money, and leave markers missing', async () => {
    expect(
      allCells(await csv('a,b,c,d / Inf,12.5%,$5,NA / -Inf,7%,-$1.50,n/a / 1,.a,€ 3,-99', { missing: ['-99'] })),
    ).toEqual({
      a: [Infinity, -Infinity, 1],
      b: [0.125, 0.07, null],
      c: [5, -1.5, 3],
      d: [null, null, null],
    });
  });

  it('keep a stray word with its row, and an analysis refuses it', async () => {
    const table = await csv('id,y / a,1 / b,see note / c,3');
    expect(table.columns[1]).toMatchObject({ kind: 'number', strays: [{ row: 1, text: 'see note' }] });
    expect(() => new Frame(table, {}).column('y')).toThrow('row 2 ("see note")');
    expect((await csv('id,y / a,see note / b,2 / c,3')).rows).toBe(3);
  });
});

describe('ids and text', () => {
  it('keep their zeros and digits, even when the first zero comes late', async () => {
    const ids = [...Array.from({ length: 400 }, (_, row) => String(10_000 + row)), '01001'];
    expect(cellsOf(await csv(`id,y\n${ids.map((id) => `${id},1`).join('\n')}`), 'id')).toEqual(ids);
    expect(cellsOf(await csv('id,y / 9007199254740993,1 / 9007199254740992,2'), 'id')).toEqual([
      '9007199254740993',
      '9007199254740992',
    ]);
  });

  it('take NA for Namibia only among two-letter codes', async () => {
    expect(allCells(await csv('iso,name,y / ZA,South,1 / NA,NA,2 / BW,North,3'))).toMatchObject({
      iso: ['ZA', 'NA', 'BW'],
      name: ['South', null, 'North'],
    });
  });

  it('survive quoting, across the chunks that a file is read in', async () => {
    const texts = fc
      .sample(fc.string({ unit: fc.constantFrom('a', ',', '"', '\n', '\r\n', 'é', ' ', ';') }), {
        seed: 2,
        numRuns: 500,
      })
      .map((text) => `x${text}x`);
    const many = Array.from({ length: 120_000 }, (_, row) => texts[row % 500]);
    const table = await csv(
      `n,text\r\n${many.map((text, row) => `${row},"${text.replaceAll('"', '""')}"\r\n`).join('')}`,
    );
    expect(cellsOf(table, 'text').join('|')).toBe(many.join('|'));
  });

  it('are decoded from other code pages, with a warning', async () => {
    const { table, report } = await importBytes(
      Buffer.concat([Buffer.from('city,y\n'), Buffer.from('cceef1eae2e0', 'hex'), Buffer.from(',1\n')]),
    );
    expect(cellsOf(table, 'city')).toEqual(['Москва']);
    expect(report.warnings[0]).toContain('windows-1251');
  });
});

describe('text in a two-byte code page', () => {
  const read = (...names: string[]) =>
    importBytes(Buffer.concat([Buffer.from('city,y\n'), ...names.map((hex) => Buffer.from(`${hex}2c310a`, 'hex'))]));

  it.each([
    ['gbk', '北京', 'b1b1bea9 b9e3b6ab bdadcbd5'],
    ['gbk', '北京', 'b1b1bea9 c9cfbaa3'],
    ['big5', '臺北', 'bb4fa55f b0aab6af b773a6cb'],
    ['shift_jis', '東京', '938c8b9e 91e58de3 966b8a4393b9'],
    ['euc-kr', '서울', 'bcadbfef bacebbea b4ebb1b8 c0cec3b5 b1a4c1d6 b0e6b1e2 b0adbff8 c3e6bacf'],
  ])('is read as %s', async (encoding, first, names) => {
    const { table, report } = await read(...names.split(' '));
    expect([report.settings.encoding, cellsOf(table, 'city')[0]]).toEqual([encoding, first]);
  });

  it('is asked about when it is good Chinese and good Korean', async () => {
    const { report } = await read('bcadbfef', 'bacebbea');
    expect(report.questions[0].readings.slice(0, 2)).toEqual([
      { encoding: 'euc-kr', text: '서울, 부산' },
      { encoding: 'gbk', text: '辑匡, 何魂' },
    ]);
    expect(report.warnings[0]).toMatch(/could also be gbk \(辑匡/);
  });
});

describe('a spreadsheet’s dates saved as numbers', () => {
  it('are dates when they keep a day of the month, and take a cohort column with them', async () => {
    const { table, report } = await importBytes('t,first,pay\n43845,43876,43000\n43876,0,44000\n43905,Inf,45000\n');
    expect(cellsOf(table, 't')).toEqual(['2020-01-15', '2020-02-15', '2020-03-15']);
    expect(table.columns.map(({ format }) => format)).toEqual(['date', 'date', undefined]);
    expect(report.warnings[0]).toContain('43845 is 2020-01-15');
    expect(report.questions).toEqual([]);
  });

  it('are asked about when only the name speaks for it, and follow the answer', async () => {
    const text = 'startDate,y\n43845,1\n43850.5,2\n';
    const { table, report } = await importBytes(text);
    expect(report.questions).toEqual([
      { option: 'types', columns: ['startDate'], example: '43845', date: '2020-01-15' },
    ]);
    expect(table.columns[0].doubt).toContain('--type startDate=time');
    expect(cellsOf(await csv(text, { types: { startDate: 'time' } }), 'startDate')[1]).toBe('2020-01-20T12:00:00');
    expect((await csv(text, { types: { startDate: 'number' } })).columns[0]).not.toHaveProperty('doubt');
  });

  it.each(['income / 30000 / 41250 / 52000', 'fips / 36001 / 36003 / 36005', 'month / 21915 / 21946 / 21975'])(
    'are not seen in %s',
    async (lines) => {
      const { table, report } = await importBytes(lines.replaceAll(' / ', '\n'));
      expect([table.columns[0].format, report.questions, report.warnings]).toEqual([undefined, [], []]);
    },
  );
});

describe('headers', () => {
  it.each([
    ['a,a,,b / 1,2,3,4', ['a', 'a (2)', 'column 3', 'b'], 1],
    ['country,2000,2001 / A,1,2 / B,3,4', ['country', '2000', '2001'], 2],
    ['x y / "1" 0.5 2 / "2" 1.5 3', ['column 1', 'x', 'y'], 2],
    [',x / 0,1.5 / 1,2.5', ['column 1', 'x'], 2],
    ['A,2000,1.5 / A,2001,2.5 / B,2000,3.5', ['column 1', 'column 2', 'column 3'], 3],
    ['year,cohort / 2001,2004 / 2002,2004', ['year', 'cohort'], 2],
    ['name,city / Ann,Rome / Bo,Oslo', ['name', 'city'], 2],
    ['name,y / Ann,1 / Bo,2 / Cy,3 / Di,', ['name', 'y'], 4],
    ['Series,GDP / Updated,2024-01-01 / date,y / 2020-01-01,1 / 2020-02-01,2 / 2020-03-01,3', ['date', 'y'], 3],
    ['id,x,y / A,lost,lost / A,1,2 / B,3,4 / B,5,6', ['id', 'x', 'y'], 4],
    ['id,y / A,1 / B,2 / C,3 / The Isle of Man,see note', ['id', 'y'], 4],
    ['a,b', ['a', 'b'], 0],
  ])('of %s', async (text, names, rows) => {
    const table = await csv(text);
    expect([table.columns.map(({ name }) => name), table.rows]).toEqual([names, rows]);
  });
});

describe('what a file leaves open', () => {
  it('is asked, and refused only by an analysis that needs it', async () => {
    const text = 'id,pop,day\na,"1,234",03/04/2020\nb,"12,500",05/04/2020\n';
    const { table, report } = await importBytes(text);
    expect(report.questions.map(({ option, columns }) => [option, columns])).toEqual([
      ['decimal', ['pop']],
      ['dateOrder', ['day']],
    ]);
    const data = new Frame(table, {});
    expect(data.column('id').kind).toBe('text');
    expect(() => data.column('pop')).toThrow('--decimal-mark');
    expect(() => data.column('day')).toThrow('--date-order');
    expect(allCells(await csv(text, { decimal: ',', dateOrder: 'mdy' }))).toMatchObject({
      pop: [1.234, 12.5],
      day: ['2020-03-04', '2020-05-04'],
    });
    expect(allCells(await csv(text, { thousands: ',', dateOrder: 'dmy' }))).toMatchObject({
      pop: [1234, 12_500],
      day: ['2020-04-03', '2020-04-05'],
    });
  });

  it('is settled by another column that shows it', async () => {
    expect(allCells(await csv('pop;y;a;b / 1.234;0,5;03/04/2020;01/25/2020'))).toMatchObject({
      pop: [1234],
      a: ['2020-03-04'],
    });
  });

  it('is not settled by one slip among many numbers', async () => {
    const table = await csv(`id\ty\n${'a\t1.234\n'.repeat(50)}b\t1,5\n`);
    expect(table.columns[1]).toMatchObject({ strays: [{ row: 50, text: '1,5' }] });
    expect(cellsOf(table, 'y')[0]).toBe(1.234);
  });
});

describe('refusals', () => {
  it.each<[string, string | Uint8Array, string]>([
    ['an empty file', '', 'empty'],
    ['a line cut short', plain.slice(0, -14), 'Line 10 has 3 cells'],
    ['a line cut within its first cell', `${plain}Dogw`, 'Line 11 has 1 cell'],
    ['a line with a cell too many', afterHeader('Alder,2000,1,5,7'), 'Line 2 has 5 cells'],
    ['a quotation left open', `${plain}"Dogwood,2001,1,2\n`, 'line 11 is never closed'],
    ['a gzip file cut short', gzipSync(plain).subarray(0, -12), 'cut short'],
    ['a web page', '<!DOCTYPE html><html><body>Not found</body></html>', 'web page'],
    ['a picture', Buffer.from('89504e470d0a1a0a0000000d494844520000000100000001', 'hex'), 'not a table'],
  ])('name the cause of %s', (_, content, cause) => expect(importBytes(content)).rejects.toThrow(cause));

  it('stop a file that expands without end', async () => {
    const bomb = Buffer.concat(new Array(300).fill(gzipSync(Buffer.alloc(1 << 20, '$FL2'))));
    await expect(importBytes(bomb)).rejects.toThrow('decompressed file is larger than the limit');
  });
});
