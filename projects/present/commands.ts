export interface Command {
  readonly label: string;
  /** As Electron writes it. */
  readonly shortcut?: string;
  readonly needsProject?: boolean;
}

const table = {
  newProject: { label: 'New Project', shortcut: 'CmdOrCtrl+Shift+N' },
  openProject: { label: 'Open Project…', shortcut: 'CmdOrCtrl+O' },
  openData: { label: 'Open Data…', shortcut: 'CmdOrCtrl+I' },
  renameProject: { label: 'Rename Project…', needsProject: true },
  saveAs: { label: 'Save As…', shortcut: 'CmdOrCtrl+Shift+S', needsProject: true },
  saveCopy: { label: 'Save a Copy…', needsProject: true },
  linkedFolder: { label: 'Linked Folder for a Paper…', needsProject: true },
  replication: { label: 'Replication Folder…', needsProject: true },
  closeProject: { label: 'Close Project', needsProject: true },
  undo: { label: 'Undo', shortcut: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', shortcut: 'CmdOrCtrl+Shift+Z' },
  search: { label: 'Search the Project', shortcut: 'CmdOrCtrl+F', needsProject: true },
  newAnalysis: { label: 'New Analysis…', shortcut: 'CmdOrCtrl+K', needsProject: true },
  run: { label: 'Run', shortcut: 'CmdOrCtrl+Enter', needsProject: true },
  duplicate: { label: 'Duplicate', shortcut: 'CmdOrCtrl+D', needsProject: true },
  refreshAll: { label: 'Refresh Stale Results', needsProject: true },
  toggleSidebar: { label: 'Show or Hide the Sidebar', shortcut: 'CmdOrCtrl+B', needsProject: true },
  systemTheme: { label: 'Follow the System’s Theme' },
  lightTheme: { label: 'Light Theme' },
  darkTheme: { label: 'Dark Theme' },
  help: { label: 'Paneldesk Help', shortcut: 'F1' },
  examples: { label: 'Worked Examples' },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof table;

/** What the native menu and the renderer's own menu and shortcuts offer. The renderer carries each out. */
export const commands: Readonly<Record<CommandName, Command>> = table;
