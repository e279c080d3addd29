// npm run simulate -- [NAME ...] [--record]
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { projectRoot, sharedPath } from '../support/shared';
import type { Check, Simulation } from './simulation';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { record: { type: 'boolean' } } });
const names = positionals.length
  ? positionals
  : readdirSync(join(__dirname, 'methods')).map((file) => file.slice(0, -3));

const holds = ({ got, want, tolerance }: Check) => Math.abs(got - want) <= tolerance;
const shown = (value: number) => Number(value.toPrecision(4));

function page(name: string, { note }: Simulation, checks: Check[]) {
  const rows = checks.map((check) => {
    const verdict = holds(check) ? 'within' : `**outside**${check.explanation ? `: ${check.explanation}` : ''}`;
    const cells = [
      check.name.replaceAll('|', '\\|'),
      shown(check.got),
      shown(check.want),
      shown(check.tolerance),
      verdict,
    ];
    return `| ${cells.join(' | ')} |`;
  });
  const table = ['| Figure | Simulated | Target | Tolerance | Verdict |', '|---|---:|---:|---:|---|', ...rows];
  return [`# Simulation: ${name}`, note, table.join('\n'), `Made by \`npm run simulate -- ${name} --record\`.\n`].join(
    '\n\n',
  );
}

async function main() {
  const tally = { passed: 0, explained: 0, failed: 0 };
  for (const name of names) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const simulation: Simulation = require(`./methods/${name}`).default;
    const absent = simulation.needs?.find((path) => !existsSync(sharedPath(path)));
    if (absent) {
      console.log(`Skipped ${name}: ../shared/${absent} is not there.\n`);
      continue;
    }
    const checks = await simulation.run();
    for (const check of checks) tally[holds(check) ? 'passed' : check.explanation ? 'explained' : 'failed']++;
    const text = page(name, simulation, checks);
    console.log(text);
    if (!flags.record) continue;
    mkdirSync(join(projectRoot, 'docs/simulations'), { recursive: true });
    writeFileSync(join(projectRoot, 'docs/simulations', `${name}.md`), text);
  }
  console.log(`${tally.passed} within tolerance, ${tally.explained} outside and explained, ${tally.failed} failed`);
  process.exitCode = tally.failed ? 1 : 0;
}

void main();
