import { mkdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { explain, ProjectError } from '../../projects/store/errors';
import type { Item } from '../../projects/store/items';
import { Project, PROJECT_EXTENSION } from '../../projects/store/project';
import { Jobs } from '../jobs/jobs';
import type { Events, ProjectState, ServiceEvent } from './events';
import { Files } from './files';
import type { Host } from './host';
import { type Body, type ItemKind, itemKinds } from './item-kinds';
import { Settings } from './settings';
import { freePath } from './file-names';

const MOST_RECENT = 12;

/** An item of a kind that this release does not know is kept as it is. */
const isSound = ({ kind, body }: Item): boolean =>
  !Object.hasOwn(itemKinds, kind) || itemKinds[kind as ItemKind].safeParse(body).success;

/** What every call works with: the open project, the engine, the user's files. */
export class App {
  readonly settings: Settings;
  readonly files: Files;
  readonly jobs: Jobs;
  private opened?: Project;
  /** The file that this session made for a new project; it is removed if it is closed empty. */
  private made?: string;
  private waiting?: ServiceEvent[] = [];
  private readonly listeners = new Set<(event: ServiceEvent) => void>();

  constructor(readonly host: Host) {
    this.settings = new Settings(host.settingsFolder);
    this.files = new Files(host, this.settings);
    this.jobs = new Jobs(
      () => host.startEngine(),
      () => this.project.tables,
      (jobs) => this.emit('jobs', jobs),
    );
  }

  get project(): Project {
    if (!this.opened) throw new InputError('No project is open.');
    return this.opened;
  }

  get state(): ProjectState | null {
    if (!this.opened) return null;
    const { name, path, items } = this.opened;
    return { name, path, items: items.list(), ...items.history };
  }

  /** An item with its body typed. Refuses one that is gone or of another kind. */
  item<Kind extends ItemKind>(kind: Kind, id: string): Item<Body<Kind>> {
    const item = this.project.items.get(id);
    if (item.kind !== kind) throw new InputError(`That item is of the kind "${item.kind}", not "${kind}".`);
    return item as Item<Body<Kind>>;
  }

  items<Kind extends ItemKind>(kind: Kind): Item<Body<Kind>>[] {
    return this.project.items.list().filter((item) => item.kind === kind) as Item<Body<Kind>>[];
  }

  emit<Name extends keyof Events>(name: Name, detail: Events[Name]): void {
    for (const listener of this.listeners) listener({ name, detail } as ServiceEvent);
  }

  /** Like `emit`, but waits for the renderer if that has not started yet. */
  deliver<Name extends keyof Events>(name: Name, detail: Events[Name]): void {
    if (this.waiting) this.waiting.push({ name, detail } as ServiceEvent);
    else this.emit(name, detail);
  }

  /** The renderer calls this once it listens. */
  takeWaiting(): ServiceEvent[] {
    const { waiting = [] } = this;
    this.waiting = undefined;
    return waiting;
  }

  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: ServiceEvent) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** The open project stays open if this one is refused. */
  openProject(path: string, { create = false } = {}): Project {
    if (this.opened?.path === resolve(path)) return this.opened;
    const project = Project.open(path, { create });
    if (!project.items.list().every(isSound)) {
      project.close({ sweep: false });
      throw new ProjectError('damaged', path);
    }
    this.release();
    this.opened = project;
    project.items.onChange = (change) => {
      for (const id of change.removed) this.jobs.cancelAll(id);
      this.emit('items', change);
    };
    this.announceProject();
    return project;
  }

  /** The folder of new projects, made if need be. */
  projectsFolder(): string {
    try {
      mkdirSync(this.host.projectsFolder, { recursive: true });
    } catch (error) {
      throw explain(error, this.host.projectsFolder);
    }
    return this.host.projectsFolder;
  }

  /** There is no unsaved state: a new project has its file at once. */
  newProject(name: string): Project {
    const project = this.openProject(freePath(this.projectsFolder(), name, PROJECT_EXTENSION), { create: true });
    this.made = project.path;
    return project;
  }

  /** The open project, or else a new one of this name. */
  ensureProject(name: string): Project {
    return this.opened ?? this.newProject(name);
  }

  async moveProject(path: string): Promise<void> {
    await this.project.moveTo(path);
    this.announceProject();
  }

  closeProject(): void {
    this.release();
    this.emit('project', null);
  }

  dispose(): void {
    this.release();
    this.jobs.stop();
    this.files.dispose();
  }

  private announceProject(): void {
    const { path } = this.project;
    this.settings.update(({ recent }) => ({
      recent: [{ path, opened: new Date().toISOString() }, ...recent.filter((other) => other.path !== path)].slice(
        0,
        MOST_RECENT,
      ),
    }));
    this.emit('project', this.state);
  }

  private release(): void {
    const { opened, made } = this;
    this.jobs.cancelAll();
    this.opened = this.made = undefined;
    opened?.close();
    if (opened && opened.path === made && opened.items.list().length === 0) rmSync(made, { force: true });
  }
}
