// Writes to a project without end, as imports, edits and grids do, and prints each step once it is acknowledged.

import { writeSync } from 'node:fs';
import { Project } from '../../../projects/store/project';

const [path, round] = process.argv.slice(2);
const { items, tables, results } = Project.open(path, { create: true });

function importTable(name: string) {
  const id = `column ${name}.`;
  for (let place = 0; place < 3; place++) tables.putChunk(id, place, new Uint8Array(40_000).fill(place + 1));
  tables.putColumn(id, { kind: 'number', name: 'y' });
  tables.putTable({ id: `table ${name}.`, rows: 15_000, columns: [{ id, name: 'y', kind: 'number', missing: 0 }] });
  items.edit('import', (edit) => edit.add({ kind: 'data', name, body: `table ${name}.` }));
}

function editPair(name: string) {
  items.edit('edit', (edit) => ['left', 'right'].map((kind) => edit.add({ kind, name, body: 'x'.repeat(3000) })));
}

function fillGrid(name: string) {
  const { id } = items.edit('grid', (edit) => edit.add({ kind: 'grid', name, body: null }));
  const run = { finished: '', spec: { method: 'm' }, data: '', seed: 1, methodVersion: 1, release: '', seconds: 0 };
  results.put(
    id,
    Array.from({ length: 20 }, (_, cell) => ({ run: { ...run, key: `${name}/${cell}` }, value: 'y'.repeat(2000) })),
  );
}

writeSync(1, 'ready\n');
for (let step = Number(round); ; step++) {
  [importTable, editPair, fillGrid][step % 3](`${round}-${step}`);
  writeSync(1, `${round}-${step}\n`);
}
