import { defineConfig } from '@playwright/test';

export default defineConfig<{ host: string }>({
  testDir: 'test/e2e',
  testMatch: '*.e2e.ts',
  globalSetup: './test/e2e/harness/display.ts',
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  projects: ['electron', 'serve'].map((host) => ({ name: host, use: { host } })),
});
