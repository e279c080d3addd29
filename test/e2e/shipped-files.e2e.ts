import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { button, expect, menu, openExample, test } from './harness';

// Each of these reads files that ship beside the code, which a package can lack or hold out of a thread's reach.

test.skip(({ host }) => host !== 'electron', 'Only the desktop app is packaged.');

test('a picture, a PDF report and a job array are made, and the job array runs', async ({ start, home }) => {
  const app = await start();
  const { page } = app;
  await openExample(page, 'csdid');
  const png = await app.saved(() => menu(page, 'Export Event study', /Save as PNG/));
  expect(readFileSync(png, 'latin1').slice(1, 4)).toBe('PNG');

  await button(page, 'Grid').click();
  await page.getByRole('checkbox', { name: 'Control group', exact: true }).check();
  await button(page, 'Run on a cluster…').click();
  const files = unzipSync(readFileSync(await app.saved(() => button(page, 'Save the job folder').click())));
  await page.keyboard.press('Escape');
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(home, 'job', name)), { recursive: true });
    writeFileSync(join(home, 'job', name), content);
  }
  const job = dirname(
    join(
      home,
      'job',
      Object.keys(files).find((name) => name.endsWith('run.sbatch'))!,
    ),
  );
  expect(readdirSync(join(job, 'program'))).toContain('THIRD-PARTY-NOTICES.md');
  execFileSync('bash', ['run.sbatch'], { cwd: job, env: { ...process.env, SLURM_ARRAY_TASK_ID: '1' } });
  expect(JSON.parse(readFileSync(join(job, 'shards/1.json'), 'utf8')).runs).toMatchObject([
    { result: { method: 'csdid' } },
  ]);

  await button(page, 'New report').click();
  await expect(page.getByRole('region', { name: 'Preview' })).toContainText('Figure 1.');
  const pdf = await app.saved(() => menu(page, 'Export', 'PDF'));
  expect(readFileSync(pdf, 'latin1')).toMatch(/^%PDF-[^]*Arimo[^]*%%EOF\s*$/);
});
