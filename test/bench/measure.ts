import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { rolldown } from 'rolldown';
import type { Table } from '../../engine';
import { projectRoot } from '../support/shared';
import { valueAt } from '../support/value-at';
import type { Peer, SpecWorkload } from './workload';

export interface Measurement {
  seconds: number;
  peakMb?: number;
  valueOf(key: string): number | undefined;
}

const ONE_THREAD = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', R_DATATABLE_NUM_THREADS: '1' };

function execute(command: string, words: string[]) {
  const outcome = spawnSync(command, words, {
    env: ONE_THREAD,
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
    timeout: Number(process.env.BENCH_TIMEOUT_MS ?? 900_000),
  });
  if (outcome.status !== 0)
    throw new Error(outcome.error?.message ?? outcome.stderr.trim().split('\n').slice(-4).join(' '));
  return outcome;
}

function runNode(words: string[]) {
  const { stdout, stderr } = execute(process.execPath, ['--require', join(__dirname, 'report-memory.cjs'), ...words]);
  const peaks = [...stderr.matchAll(/peak (\d+) kB/g)].map((match) => Number(match[1]));
  return { stdout, stderr, peakMb: Math.max(...peaks) / 1024 };
}

export function writeCsv({ rows, columns }: Table, path: string) {
  const file = openSync(path, 'w');
  writeSync(file, `${columns.map(({ name }) => name).join(',')}\n`);
  for (let start = 0; start < rows; start += 10_000) {
    let text = '';
    for (let row = start; row < Math.min(rows, start + 10_000); row++) {
      const cells = columns.map((column) =>
        column.kind === 'text'
          ? column.levels[column.codes[row]]
          : Number.isNaN(column.values[row])
            ? ''
            : column.values[row],
      );
      text += `${cells.join(',')}\n`;
    }
    writeSync(file, text);
  }
  closeSync(file);
}

export function measureSpecs({ specs }: SpecWorkload, path: string, scratch: string, threads = 1): Measurement {
  const runs = specs.map((spec) => {
    const specPath = join(scratch, 'spec.json');
    writeFileSync(specPath, JSON.stringify(spec));
    const words = [
      'run',
      specPath,
      ...(path ? ['--data', path] : []),
      '--json',
      '--threads',
      String(threads),
      '--timing',
    ];
    const { stdout, stderr, peakMb } = runNode([join(projectRoot, 'main/cli/paneldesk.cjs'), ...words]);
    return { seconds: Number(/estimate ([\d.]+) s/.exec(stderr)![1]), peakMb, result: JSON.parse(stdout) };
  });
  return {
    seconds: runs.reduce((total, run) => total + run.seconds, 0),
    peakMb: Math.max(...runs.map((run) => run.peakMb)),
    valueOf: (key) => runs.map(({ result }) => valueAt(result, key)).find((value) => value !== undefined),
  };
}

/** Bundles one custom workload beside the built worker script, and returns the function that measures it. */
export async function bundleCustom(file: string, id: string, scratch: string) {
  const entry = join(scratch, 'entry.ts');
  const script = join(projectRoot, 'out/main/bench-workload.js');
  writeFileSync(
    entry,
    `import workloads from ${JSON.stringify(file)};
     void (async () => {
       const step = await workloads.find((workload) => workload.id === ${JSON.stringify(id)}).prepare(process.argv[2]);
       const started = performance.now();
       const values = await step();
       console.log(JSON.stringify({ seconds: (performance.now() - started) / 1000, values }));
     })();`,
  );
  const bundle = await rolldown({
    input: entry,
    platform: 'node',
    external: ['better-sqlite3', 'electron'],
    logLevel: 'silent',
  });
  await bundle.write({ file: script, format: 'cjs', codeSplitting: false });
  return (path: string): Measurement => {
    const { stdout, peakMb } = runNode([script, path]);
    const { seconds, values } = JSON.parse(stdout.trim().split('\n').at(-1)!);
    return { seconds, peakMb, valueOf: (key) => values[key] };
  };
}

/** The peer's version, or undefined when R or one of its packages is not installed. */
export function peerVersion({ packages }: Peer) {
  const code = `cat(sapply(c(${packages.map((name) => `"${name}"`)}), function(p) format(packageVersion(p)))[1])`;
  const { status, stdout } = spawnSync('Rscript', ['-e', code], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** CPU seconds with the data already in memory. A quick peer is run up to `repeats` times and its lowest time kept. */
export function measurePeer(peer: Peer, path: string, scratch: string, repeats: number): Measurement {
  const [script, answer] = [join(scratch, 'peer.R'), join(scratch, 'peer.txt')];
  const lines = [
    ...peer.packages.map((name) => `suppressMessages(library(${name}))`),
    `path <- ${JSON.stringify(path)}`,
    path && 'd <- read.csv(path)',
    'set.seed(1)',
    peer.setup,
    '.times <- c()',
    `while (length(.times) < ${repeats} && sum(.times) < 3) .times <- c(.times, sum(system.time({\n${peer.run}\n})[1:2]))`,
    `.values <- c(min(.times)${Object.values(peer.compare)
      .map((expression) => `, as.numeric(${expression})[1]`)
      .join('')})`,
    `writeLines(sprintf("%.17g", .values), ${JSON.stringify(answer)})`,
  ];
  writeFileSync(script, lines.filter(Boolean).join('\n'));
  execute('Rscript', [script]);
  const [seconds, ...values] = readFileSync(answer, 'utf8').trim().split('\n').map(Number);
  return { seconds, valueOf: (key) => values[Object.keys(peer.compare).indexOf(key)] };
}
