import { defineConfig } from 'vitest/config';

// These checks need TeX Live, LibreOffice, poppler and R, so they are no part of `npm test`.
export default defineConfig({
  test: { include: ['test/documents/*.check.ts'], testTimeout: 170_000, hookTimeout: 170_000 },
});
