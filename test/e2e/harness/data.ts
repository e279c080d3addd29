import { expect } from '@playwright/test';
import type { Running } from './hosts';
import { button, field, pick } from './steps';

/** From the welcome screen: opens a data file and accepts the guesses. */
export async function importFile({ page, choose }: Running, path: string) {
  await choose(path, () => button(page, 'Open data…').click());
  await button(page.getByRole('dialog'), 'Import').click();
}

/** From the welcome screen: opens a data file and declares its panel. */
export async function openPanel(app: Running, path: string, roles: { unit: string; time: string; cohort?: string }) {
  const { page } = app;
  await importFile(app, path);
  await pick(page, 'Unit', roles.unit);
  await expect(field(page, 'Unit')).toContainText(roles.unit);
  await pick(page, 'Time', roles.time);
  await expect(field(page, 'Time')).toContainText(roles.time);
  if (roles.cohort) await pick(page, 'First treated period', roles.cohort);
}
