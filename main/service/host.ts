import type { EngineProcess } from '../jobs/jobs';

export interface FileFilter {
  readonly name: string;
  readonly extensions: readonly string[];
}

/** Native dialogs. Each gives undefined when the user cancels. */
export interface Dialogs {
  open(filters: readonly FileFilter[]): Promise<string | undefined>;
  save(name: string): Promise<string | undefined>;
  folder(): Promise<string | undefined>;
}

/** What differs between Electron, `serve` and the command line. */
export interface Host {
  /** Holds the settings file. */
  readonly settingsFolder: string;
  /** Where a new project gets its file. */
  readonly projectsFolder: string;
  startEngine(): EngineProcess;
  /** Without dialogs, files are uploaded and downloaded. */
  readonly dialogs?: Dialogs;
}
