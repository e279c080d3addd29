import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { InputError } from '../../engine/contract/errors';
import type { Database } from './database';

/** Anything in the project tree: a data set, an analysis, a grid, a table, a report. */
export interface Item<Body = unknown> {
  readonly id: string;
  readonly kind: string;
  readonly name: string;
  /** Empty for an item in no folder. */
  readonly folder: string;
  readonly position: number;
  readonly tags: readonly string[];
  readonly starred: boolean;
  readonly note: string;
  readonly body: Body;
}

export type ItemFields = Partial<Omit<Item, 'id' | 'kind'>>;

/** The only way to change items, so that every change can be undone. */
export interface Editor {
  add(item: Pick<Item, 'kind' | 'name' | 'body'> & ItemFields): Item;
  update(id: string, fields: ItemFields): Item;
  remove(id: string): void;
}

export interface Change {
  readonly changed: readonly Item[];
  readonly removed: readonly string[];
  /** The labels of the edits that Undo and Redo would act on. */
  readonly undo?: string;
  readonly redo?: string;
}

type States = Map<string, Item | undefined>;

interface Action {
  readonly label: string;
  readonly before: States;
  readonly after: States;
  readonly merge?: string;
  readonly time: number;
}

type ItemRow = Omit<Item<string>, 'tags' | 'starred'> & { tags: string; starred: number };

const MERGE_WITHIN_MS = 1500;
const MOST_UNDO_STEPS = 500;
const tagsSchema = z.array(z.string());

export class ItemStore {
  private readonly items = new Map<string, Item>();
  private readonly done: Action[] = [];
  private readonly undone: Action[] = [];
  onChange?: (change: Change) => void;

  constructor(private readonly database: () => Database) {
    const file = database();
    for (const row of file.all<ItemRow>('SELECT * FROM items')) {
      const [tags, body] = [file.parse(tagsSchema, row.tags), file.parse(z.unknown(), row.body)];
      this.items.set(row.id, { ...row, tags, starred: row.starred !== 0, body });
    }
  }

  list(): Item[] {
    return [...this.items.values()].sort((a, b) => a.position - b.position);
  }

  find(id: string): Item | undefined {
    return this.items.get(id);
  }

  get(id: string): Item {
    const item = this.items.get(id);
    if (!item) throw new InputError('That item is no longer in the project. Undo brings back a deleted one.');
    return item;
  }

  get history(): Pick<Change, 'undo' | 'redo'> {
    return { undo: this.done.at(-1)?.label, redo: this.undone.at(-1)?.label };
  }

  /** `name`, or "name 2" and so on when an item of this kind has it already. */
  freeName(kind: string, name: string): string {
    const taken = new Set([...this.items.values()].filter((item) => item.kind === kind).map((item) => item.name));
    let free = name;
    for (let copy = 2; taken.has(free); copy++) free = `${name.replace(/ \d{1,2}$/, '')} ${copy}`;
    return free;
  }

  /**
   * Makes the changes of `step` as one durable transaction and one step of Undo. `label` completes "Undo ...".
   * Edits in quick succession with the same `merge` key, such as a slider's, undo together.
   */
  edit<T>(label: string, step: (editor: Editor) => T, merge?: string): T {
    const after: States = new Map();
    const put = (item: Item): Item => (after.set(item.id, item), item);
    let last = this.list().at(-1)?.position ?? 0;
    const outcome = step({
      add: (item) =>
        put({ folder: '', position: ++last, tags: [], starred: false, note: '', ...item, id: randomUUID() }),
      update: (id, fields) => put({ ...(after.get(id) ?? this.get(id)), ...fields }),
      remove: (id) => void after.set(id, undefined),
    });
    for (const [id, item] of after) if (JSON.stringify(item) === JSON.stringify(this.items.get(id))) after.delete(id);
    if (after.size === 0) return outcome;
    const before: States = new Map([...after.keys()].map((id) => [id, this.items.get(id)]));
    this.write(after);
    this.record({ label, before, after, merge, time: Date.now() });
    this.announce(after);
    return outcome;
  }

  undo(): Change | undefined {
    return this.travel(this.done, this.undone, 'before');
  }

  redo(): Change | undefined {
    return this.travel(this.undone, this.done, 'after');
  }

  private travel(from: Action[], to: Action[], side: 'before' | 'after'): Change | undefined {
    const action = from.at(-1);
    if (!action) return undefined;
    this.write(action[side]);
    to.push({ ...from.pop()!, merge: undefined });
    return this.announce(action[side]);
  }

  private record(action: Action): void {
    const previous = this.done.at(-1);
    if (action.merge && action.merge === previous?.merge && action.time - previous.time < MERGE_WITHIN_MS) {
      const before = new Map([...action.before, ...previous.before]);
      this.done[this.done.length - 1] = { ...action, before, after: new Map([...previous.after, ...action.after]) };
    } else if (this.done.push(action) > MOST_UNDO_STEPS) this.done.shift();
    this.undone.length = 0;
  }

  /** Memory follows the file only once the transaction has committed. */
  private write(states: States): void {
    const file = this.database();
    file.transaction(() => {
      for (const [id, item] of states) {
        file.run('DELETE FROM items WHERE id = ?', id);
        if (!item) continue;
        const { kind, name, folder, position, tags, starred, note, body } = item;
        const row = [
          id,
          kind,
          name,
          folder,
          position,
          JSON.stringify(tags),
          Number(starred),
          note,
          JSON.stringify(body),
        ];
        file.run('INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', ...row);
      }
    });
    for (const [id, item] of states) {
      if (item) this.items.set(id, item);
      else this.items.delete(id);
    }
  }

  private announce(states: States): Change {
    const changed = [...states.values()].filter((item) => item !== undefined);
    const change = { changed, removed: [...states.keys()].filter((id) => !states.get(id)), ...this.history };
    this.onChange?.(change);
    return change;
  }
}
