import type { Json } from '../../engine/contract/spec';
import type { Panel } from '../../engine/contract/dashboard';
import type { CommandName } from '../../projects/present/commands';
import type { Change, Item } from '../../projects/store/items';
import type { JobStatus } from '../jobs/jobs';

export interface ProjectState extends Pick<Change, 'undo' | 'redo'> {
  readonly name: string;
  /** For display only: no call takes a path. */
  readonly path: string;
  readonly items: readonly Item[];
}

/** What the service tells the renderer unasked. To stream something new, add a line here and call `app.emit`. */
export interface Events {
  /** A project was opened, moved or closed. */
  project: ProjectState | null;
  items: Change;
  jobs: readonly JobStatus[];
  /** A new result was stored for this item. */
  result: { readonly item: string };
  preference: { readonly name: string; readonly value: Json };
  /** A dashboard's panel so far. `key` names the result that it will become. */
  panel: { readonly key: string; readonly panel: Panel };
  /** More of a grid's cells were stored. */
  cells: { readonly item: string };
  /** A native menu item was chosen. */
  command: CommandName;
  /** Something failed outside any call, such as opening a double-clicked file. */
  problem: string;
  /** The desktop was asked to open this data file. */
  openFile: { readonly handle: string; readonly name: string };
}

export type ServiceEvent = { [Name in keyof Events]: { name: Name; detail: Events[Name] } }[keyof Events];
