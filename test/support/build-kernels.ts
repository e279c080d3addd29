import { execFileSync } from 'node:child_process';

/** Runs before any test, so that none meets kernels older than their source. */
export default function buildKernels() {
  execFileSync(process.execPath, ['engine/numerics/kernels/build.mjs'], { stdio: 'inherit' });
}
