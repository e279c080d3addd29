import type { MethodInfo } from '../../engine/contract/method';
import type { JobStatus } from '../../main/jobs/jobs';
import type { ProjectState } from '../../main/service/events';
import type { Body, ItemKind } from '../../main/service/item-kinds';
import type { Change, Item } from '../../projects/store/items';
import { announce, on, service } from '../client/service';
import { report } from './notices.svelte';
import { preferences } from './preferences.svelte';
import type { PageName, PageProps } from './screens';

export type ItemOf<Kind extends ItemKind> = Item<Body<Kind>>;

/** What the centre of the window shows. */
export type View = { readonly item: string } | { readonly page: PageName; readonly props: object };

const STALE_CHECK_MS = 300;

/** The open project as the renderer sees it, kept current by the service's events. */
class Workspace {
  ready = $state(false);
  release = $state('');
  can = $state.raw({ chooseFiles: false });
  methods = $state.raw<readonly MethodInfo[]>([]);
  project = $state.raw<ProjectState | null>(null);
  jobs = $state.raw<readonly JobStatus[]>([]);
  view = $state.raw<View>({ page: 'welcome', props: {} });
  /** The ids selected in the tree. */
  selection = $state.raw<readonly string[]>([]);
  /** The items whose results no longer match them. */
  stale = $state.raw<readonly string[]>([]);
  /** Bodies that are on their way to the file. Screens show them at once. */
  private drafts = $state.raw<Readonly<Record<string, unknown>>>({});
  private staleCheck?: ReturnType<typeof setTimeout>;

  readonly items: readonly Item[] = $derived(
    (this.project?.items ?? []).map((item) =>
      item.id in this.drafts ? { ...item, body: this.drafts[item.id] } : item,
    ),
  );

  readonly current: Item | undefined = $derived('item' in this.view ? this.find(this.view.item) : undefined);

  /** The data set that is open, or that the open analysis reads, or else the latest. */
  get currentData(): string | undefined {
    const id = this.item('analysis', this.current?.id)?.body.data ?? this.current?.id;
    return (this.item('data', id) ?? this.ofKind('data').at(-1))?.id;
  }

  find(id: string | undefined): Item | undefined {
    return this.items.find((item) => item.id === id);
  }

  item<Kind extends ItemKind>(kind: Kind, id: string | undefined): ItemOf<Kind> | undefined {
    return this.ofKind(kind).find((item) => item.id === id);
  }

  ofKind<Kind extends ItemKind>(kind: Kind): ItemOf<Kind>[] {
    return this.items.filter((item) => item.kind === kind) as ItemOf<Kind>[];
  }

  method(id: string): MethodInfo | undefined {
    return this.methods.find((method) => method.id === id);
  }

  open(id: string): void {
    this.view = { item: id };
    this.selection = [id];
    if (preferences.values.lastItem !== id) preferences.set('lastItem', id);
  }

  show<Name extends PageName>(page: Name, props: PageProps<Name>, selection: readonly string[] = []): void {
    this.view = { page, props };
    this.selection = selection;
  }

  /** Returns to the item that was open last. */
  back(): void {
    this.land(this.find(preferences.get<string>('lastItem', '')));
  }

  /** Adds an item and opens it. */
  async create<Kind extends ItemKind>(kind: Kind, name: string, body: Body<Kind>): Promise<void> {
    this.open((await service.items.create({ kind, name, body })).id);
  }

  /** Saves an item's body. `label` completes "Undo ..."; quick edits with the same `merge` key undo together. */
  async setBody<Content>({ id }: Item<Content>, body: Content, label: string, merge?: string): Promise<void> {
    const saving = service.items.setBody({ id, body, label, merge });
    this.drafts = { ...this.drafts, [id]: body };
    try {
      await saving;
    } finally {
      const { [id]: draft, ...others } = this.drafts;
      if (draft === body) this.drafts = others;
    }
  }

  async start(): Promise<void> {
    on('project', (project) => this.setProject(project));
    on('items', (change) => this.apply(change));
    on('jobs', (jobs) => {
      if (this.stale.length && jobs.length < this.jobs.length) this.checkStale();
      this.jobs = jobs;
    });
    on('result', () => this.checkStale());
    on('problem', report);
    this.methods = await service.methods.list();
    const { release, can, project, jobs, missed, ...state } = await service.session.state();
    [this.release, this.can, this.jobs, preferences.values] = [release, can, jobs, state.preferences];
    this.setProject(project);
    this.ready = true;
    missed.forEach(announce);
  }

  private setProject(project: ProjectState | null): void {
    const isMoved = project && this.current && project.items.some(({ id }) => id === this.current?.id);
    [this.project, this.stale] = [project, []];
    this.checkStale();
    if (!isMoved) this.back();
  }

  /** Opens `wanted`, or else something sensible. */
  private land(wanted?: Item): void {
    const item = wanted ?? this.ofKind('analysis')[0] ?? this.items[0];
    if (item) this.open(item.id);
    else this.show('welcome', {});
  }

  private apply({ changed, removed, undo, redo }: Change): void {
    if (!this.project) return;
    const { current } = this;
    const replaced = [...removed, ...changed.map(({ id }) => id)];
    const items = [...this.project.items.filter(({ id }) => !replaced.includes(id)), ...changed];
    this.project = { ...this.project, undo, redo, items: items.sort((a, b) => a.position - b.position) };
    this.selection = this.selection.filter((id) => !removed.includes(id));
    if (current && removed.includes(current.id)) {
      this.land(items.findLast(({ kind, position }) => kind === current.kind && position < current.position));
    }
    this.checkStale();
  }

  private checkStale(): void {
    clearTimeout(this.staleCheck);
    this.staleCheck = setTimeout(async () => {
      this.stale = this.project ? await service.analyses.stale().catch(() => []) : [];
    }, STALE_CHECK_MS);
  }
}

export const workspace = new Workspace();
