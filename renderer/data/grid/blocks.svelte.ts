import type { CellView, Window } from '../../../projects/import/view';
import { service } from '../../client/service';
import { report } from '../../shell/notices.svelte';

const [BLOCK_ROWS, BLOCK_COLUMNS] = [128, 24];
const MOST_BLOCKS = 60;

type Block = readonly (readonly (CellView | null)[])[];

const keyOf = (row: number, column: number): string =>
  `${Math.floor(row / BLOCK_ROWS)},${Math.floor(column / BLOCK_COLUMNS)}`;

/** A stored table's cells, fetched a block at a time. One request is out at once, so fast scrolling skips what it passes. */
export class Blocks {
  private loaded = $state.raw<Readonly<Record<string, Block>>>({});
  private wanted: string[] = [];
  private busy = false;

  constructor(
    private readonly table: string,
    private readonly rows: number,
  ) {}

  /** Undefined until its block has come. */
  readonly cell = (row: number, column: number): CellView | null | undefined =>
    this.loaded[keyOf(row, column)]?.[column % BLOCK_COLUMNS]?.[row % BLOCK_ROWS];

  /** What is in view comes first, then what is just above and below. */
  readonly show = ({ row, rows, column, columns }: Window): void => {
    const lines = [row, row + rows - 1, row + rows + BLOCK_ROWS / 2, row - BLOCK_ROWS / 2].filter(
      (line) => line >= 0 && line < this.rows,
    );
    const places = Array.from({ length: columns }, (_, offset) => column + offset);
    this.wanted = lines.flatMap((line) => places.map((place) => keyOf(line, place)));
    if (!this.busy) this.fetch().catch(report);
  };

  private async fetch(): Promise<void> {
    this.busy = true;
    try {
      for (let key; (key = this.wanted.find((candidate) => !this.loaded[candidate]));) {
        const [down, across] = key.split(',').map(Number);
        const window = {
          row: down * BLOCK_ROWS,
          rows: BLOCK_ROWS,
          column: across * BLOCK_COLUMNS,
          columns: BLOCK_COLUMNS,
        };
        const block = await service.data.cells({ table: this.table, ...window });
        this.loaded = Object.fromEntries([...Object.entries(this.loaded).slice(1 - MOST_BLOCKS), [key, block]]);
      }
    } finally {
      this.busy = false;
    }
  }
}
