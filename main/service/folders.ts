import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Host } from './host';

function configFolder(): string {
  if (process.platform === 'win32') return process.env.APPDATA ?? join(homedir(), 'AppData', 'Roaming');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support');
  return process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
}

/** The same for every host, so they share recent projects. PANELDESK_HOME puts both under one folder. */
export function defaultFolders(): Pick<Host, 'settingsFolder' | 'projectsFolder'> {
  const home = process.env.PANELDESK_HOME;
  if (home) return { settingsFolder: join(home, 'settings'), projectsFolder: join(home, 'projects') };
  const documents = join(homedir(), 'Documents');
  return {
    settingsFolder: join(configFolder(), 'Paneldesk'),
    projectsFolder: join(existsSync(documents) ? documents : homedir(), 'Paneldesk'),
  };
}
