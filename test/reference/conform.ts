// npm run conform: every reference case in ../shared that is not disputed, through the built command line.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { hasShared, projectRoot, sharedPath } from '../support/shared';
import { disputed } from './disputed';

if (hasShared) {
  const ids: string[] = readdirSync(sharedPath('reference')).flatMap((file) =>
    JSON.parse(readFileSync(sharedPath(`reference/${file}`), 'utf8')).map(({ id }: { id: string }) => id),
  );
  for (const [id, reason] of Object.entries(disputed)) console.log(`Disputed, not run: ${id}. ${reason}`);
  const words = [sharedPath('tools/conform'), ...ids.filter((id) => !disputed[id])];
  process.exitCode = spawnSync(process.execPath, words, { cwd: projectRoot, stdio: 'inherit' }).status ?? 1;
} else console.log('Skipped the reference cases: there is no ../shared folder.');
