// npm run docs [-- --check]: writes the method reference and the validation page from the declarations.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type MethodInfo, methods } from '../../engine';
import { families } from '../../engine/contract/method';
import { reference } from '../../projects/present/citations';
import { referenceSections } from '../../projects/present/method-reference';
import { disputed } from '../reference/disputed';
import { projectRoot } from '../support/shared';

const docs = join(projectRoot, 'docs');
const GENERATED = '<!-- Made by `npm run docs` from the declarations. -->';

const text = (plain: string) => plain.replace(/[\\|*<]/g, '\\$&');
const table = (headings: string[], rows: string[][]) =>
  [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const page = (...blocks: string[]) => `${[GENERATED, ...blocks].join('\n\n')}\n`;

const methodPage = (method: MethodInfo) =>
  page(
    `# ${method.title} (\`${method.id}\`)`,
    ...[method.summary, ...method.about].map(text),
    `## Worked example: ${method.example.title}`,
    text(method.example.story),
    `\`\`\`sh\npaneldesk methods ${method.id} --example example\npaneldesk run example/spec.json --data example/data.csv\n\`\`\``,
    ...referenceSections(method).flatMap(([heading, entries]) => [
      `## ${heading}`,
      table(
        ['Name', 'Meaning'],
        entries.map(([name, ...words]) => [`\`${name}\``, text(words.join(' '))]),
      ),
    ]),
    '## Cite',
    method.citations.map((citation) => `- ${text(reference(citation))}`).join('\n'),
  );

const index = page(
  '# Methods',
  ...Object.entries(families).flatMap(([family, question]) => [
    `## ${question}`,
    table(
      ['Method', 'Answers'],
      methods
        .filter((method) => method.family === family)
        .map(({ id, title, summary }) => [`[${title}](${id}.md)`, text(summary)]),
    ),
  ]),
);

function simulationOf(name: string) {
  const path = join(docs, 'simulations', `${name}.md`);
  if (!existsSync(path)) return 'Not recorded';
  const count = (verdict: RegExp) => readFileSync(path, 'utf8').match(verdict)?.length ?? 0;
  const [within, outside] = [count(/\| within \|/g), count(/\*\*outside\*\*/g)];
  return `[${within} of ${within + outside}](simulations/${name}.md)`;
}

const validation = page(
  '# Validation',
  [
    'Every method is checked in four ways.',
    '',
    '- `npm run conform`: reference cases with known answers, through the command line. They hold other people’s data, so they sit in `../shared`, outside the project.',
    '- `npm test`: each fast route against a plain version, and a battery that all methods share. Row order, text ids, rescaling and the number of threads must change nothing that they should not, and degenerate data must get a clear message.',
    '- `npm run simulate`: a seeded simulation, the paper’s own where it has one. The last column below counts its figures within tolerance; each miss is explained on its page.',
    '- `npm run bench`: agreement with the R peer on the [speed workloads](speed.md).',
  ].join('\n'),
  'Each method’s page says how it differs from its paper and its peers. Where a default departs from them, the result says so, and an "As published" preset gives their version.',
  table(
    ['Method', 'Checked against', 'Simulation'],
    methods.map(({ id, checkedAgainst }) => [`[${id}](methods/${id}.md)`, text(checkedAgainst), simulationOf(id)]),
  ),
  `The dashboard’s calibration has a simulation of its own: ${simulationOf('calibration')}.`,
  '## Defaults that depart from the published version',
  methods
    .flatMap(({ id, presets = [] }) =>
      presets.flatMap(({ departure }) => (departure ? `- \`${id}\`: ${text(departure)}` : [])),
    )
    .join('\n'),
  '## Reference cases that we dispute',
  Object.entries(disputed)
    .map(([id, reason]) => `- \`${id}\`: ${text(reason)}`)
    .join('\n'),
);

const pages = new Map([
  ...methods.map((method) => [`methods/${method.id}.md`, methodPage(method)] as const),
  ['methods/README.md', index],
  ['validation.md', validation],
]);

mkdirSync(join(docs, 'methods'), { recursive: true });
for (const [name, content] of pages) {
  const path = join(docs, name);
  if (!process.argv.includes('--check')) writeFileSync(path, content);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== content) {
    console.error(`docs/${name} is out of date. Run "npm run docs".`);
    process.exitCode = 1;
  }
}
