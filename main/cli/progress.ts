import type { Progress } from '../../engine/contract/context';

const QUIET_MS = 250;
const BAR = 20;

/** A progress bar on standard error. It shows only on a terminal, and only once the work has taken a moment. */
export function progressBar(stream: NodeJS.WriteStream = process.stderr): {
  onProgress?: (progress: Progress) => void;
  clear: () => void;
} {
  if (!stream.isTTY) return { clear: () => undefined };
  let next = performance.now() + QUIET_MS;
  return {
    onProgress({ label, fraction }) {
      if (performance.now() < next) return;
      next = performance.now() + 100;
      const bar = '#'.repeat(Math.round(BAR * Math.min(1, fraction))).padEnd(BAR, '-');
      stream.write(
        `\r\x1b[K${`[${bar}] ${Math.floor(100 * fraction)}% ${label}`.slice(0, (stream.columns || 80) - 1)}`,
      );
    },
    clear: () => void stream.write('\r\x1b[K'),
  };
}
