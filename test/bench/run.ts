// npm run bench -- [FILE_OR_ID ...] [--no-peers] [--repeats N] [--threads N]
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sharedPath } from '../support/shared';
import { bundleCustom, type Measurement, measurePeer, measureSpecs, peerVersion, writeCsv } from './measure';
import type { Peer, Workload } from './workload';

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    'no-peers': { type: 'boolean' },
    repeats: { type: 'string', default: '3' },
    threads: { type: 'string', default: '1' },
  },
});
const repeats = Number(flags.repeats);
const shown = (value: number) => String(Number(value.toPrecision(3)));

function agreement({ compare, tolerance = 1e-6 }: Peer, ours: Measurement, theirs: Measurement) {
  const gaps = Object.keys(compare).map((key) => {
    const [a = NaN, b = NaN] = [ours.valueOf(key), theirs.valueOf(key)];
    return { key, a, b, gap: a === b ? 0 : Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)) };
  });
  const off = gaps.find(({ gap }) => !(gap <= tolerance));
  if (off) return `**no**: ${off.key} ${off.a} against ${off.b}`;
  return gaps.length ? `to ${Math.max(...gaps.map(({ gap }) => gap)).toExponential(0)}` : 'not compared';
}

async function measureRow(file: string, workload: Workload, scratch: string) {
  const { data, peer, reach, limit } = workload;
  const path = typeof data === 'string' ? sharedPath(data) : data ? join(scratch, 'data.csv') : '';
  if (typeof data === 'function') writeCsv(data(), path);
  if (path && !existsSync(path)) return [`skipped: no ../shared/${data}`];
  const measure =
    'specs' in workload
      ? () => measureSpecs(workload, path, scratch, Number(flags.threads))
      : await bundleCustom(file, workload.id, scratch);
  let ours = measure(path);
  for (let run = 1; run < repeats && ours.seconds < 3; run++) {
    const again = measure(path);
    if (again.seconds < ours.seconds) ours = again;
  }
  const own = [shown(ours.seconds), Math.round(ours.peakMb!)];
  if (!peer) return [...own, '', '', '', limit ? `${limit} s${ours.seconds <= limit ? '' : ', **short**'}` : ''];
  const version = flags['no-peers'] ? undefined : peerVersion(peer);
  if (!version)
    return [...own, `${peer.packages[0]}: ${flags['no-peers'] ? 'not run' : 'missing'}`, '', '', `${reach}x`];
  const theirs = measurePeer(peer, path, scratch, repeats);
  const ratio = theirs.seconds / ours.seconds;
  const aim = reach ? `${shown(reach)}x${ratio >= reach ? '' : ', **short**'}` : '';
  return [
    ...own,
    `${peer.packages[0]} ${version}`,
    shown(theirs.seconds),
    `${shown(ratio)}x`,
    aim,
    agreement(peer, ours, theirs),
  ];
}

async function main() {
  const scratch = mkdtempSync(join(tmpdir(), 'paneldesk-bench-'));
  console.log('| Id | Workload | Ours, s | Peak MB | Peer | Peer, s | Ratio | Aim | Answers agree |');
  console.log('|---|---|---:|---:|---|---:|---:|---|---|');
  for (const name of readdirSync(join(__dirname, 'workloads'))) {
    const file = join(__dirname, 'workloads', name);
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    for (const workload of require(file).default as Workload[]) {
      if (wanted.length && !wanted.includes(workload.id) && !wanted.includes(name.slice(0, -3))) continue;
      const cells = await measureRow(file, workload, scratch).catch((error: Error) => {
        process.exitCode = 1;
        return [`failed: ${error.message}`];
      });
      console.log(
        `| ${[workload.id, workload.description, ...cells, ...Array(7 - cells.length).fill('')].join(' | ')} |`,
      );
    }
  }
  rmSync(scratch, { recursive: true });
}

void main();
