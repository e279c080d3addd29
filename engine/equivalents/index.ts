import { findMethod } from '../catalogue';
import { type CheckedSpec, checkSpec } from '../contract/check-spec';
import { type Equivalent, kept, type Language, type ScriptModel } from '../contract/equivalent';
import type { Method } from '../contract/method';
import { Notes } from '../contract/notes';
import { holds } from '../contract/options';
import type { Result } from '../contract/result';
import type { Spec } from '../contract/spec';
import { listed, quoted } from '../contract/wording';
import type { Table } from '../panel/table';
import { openFrame } from '../run';
import { FrameModel } from './model';

/** A whole script that does an analysis in another program. */
export interface Script {
  readonly language: Language;
  readonly packages: readonly string[];
  readonly text: string;
  readonly differences: readonly string[];
}

export const SCRIPT_DATA = 'sample.csv';

/** These may reach a script through a derived column, or not be needed. */
const IMPLIED_ROLES = ['unit', 'time', 'treatment', 'cohort'];

/** The user's choices that a call does not carry over. */
function omissions(method: Method, spec: CheckedSpec, model: FrameModel, { code, covers }: Equivalent): string[] {
  const words = new Set(kept(code).join(' ').split(/\W+/));
  const roles = Object.keys(spec.columns).filter((role) => !IMPLIED_ROLES.includes(role) && !covers.includes(role));
  const options = Object.entries(method.options).filter(([name, option]) => {
    const changed = JSON.stringify(spec.options[name]) !== JSON.stringify(option.default);
    return changed && holds(option.when, spec.options) && !covers.includes(name);
  });
  const labels = [
    ...roles
      .filter((role) => !model.names(role).every((name) => words.has(name)))
      .map((role) => method.roles[role].label),
    ...options.map(([, { label }]) => label),
  ];
  return labels.length ? [`This call does not follow your choice of ${listed(labels.map(quoted), Infinity)}.`] : [];
}

/** A line break would end a comment, and in Stata a slash before a slash or a star would extend it. */
function comment(text: string, language: Language): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  const lines = line.match(/\S.{0,95}(?=\s|$)|\S+/g) ?? [];
  return lines
    .map((part) => (language === 'R' ? `# ${part}` : `// ${part.replace(/\/(?=[/*])|\*(?=\/)/g, '$& ')}`))
    .join('\n');
}

function scriptText(
  { language, packages, code }: Equivalent,
  differences: readonly string[],
  model: FrameModel,
  seed: number,
): string {
  const notes = [...model.meanings.map(([name, meaning]) => `${name} is ${meaning}.`), ...differences];
  const readsData = model.table.columns.length > 0;
  const opening =
    language === 'R'
      ? [
          ...packages.map((name) => `library(${name})`),
          readsData && `d <- read.csv("${SCRIPT_DATA}")`,
          `set.seed(${Math.abs(seed) % 2 ** 31})`,
        ]
      : [
          packages.length > 0 &&
            comment(`Needs ${listed(packages)}, which ssc install or the authors' pages provide.`, language),
          readsData && `import delimited using "${SCRIPT_DATA}", case(preserve) asdouble clear`,
          `set seed ${Math.abs(seed) % 2 ** 31}`,
        ];
  const parts = [
    notes.map((note) => comment(note, language)),
    kept(opening),
    [...kept(code), ...(language === 'R' ? ['print(result)'] : [])],
  ];
  return `${kept(parts.map((lines) => lines.join('\n'))).join('\n\n')}\n`;
}

/** The R and Stata scripts for an analysis, and the data file that they read: its sample, in numbers only. */
export function equivalentScripts(
  given: Spec,
  table: Table | undefined,
  result: Result,
): { scripts: Script[]; data: Table } {
  const method = findMethod(given.method);
  const spec = checkSpec(method, given);
  const model = new FrameModel(openFrame(spec, table, new Notes()), spec.options as ScriptModel['options'], result);
  const calls = method.equivalents?.(model) ?? [];
  const allDifferences = calls.map((call) => [
    ...omissions(method, spec, model, call),
    ...kept(call.differences ?? []),
  ]);
  const scripts = calls.map((call, place) => {
    const differences = allDifferences[place];
    return {
      language: call.language,
      packages: call.packages,
      differences,
      text: scriptText(call, differences, model, spec.seed),
    };
  });
  return { scripts, data: model.table };
}
