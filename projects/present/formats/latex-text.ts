import { oneLine } from '../words';

const greek = (letters: string, names: string): [string, string][] =>
  names.split(' ').map((name, place) => [letters[place], name.length > 1 ? `$\\${name}$` : name]);

const math = (symbols: Readonly<Record<string, string>>): [string, string][] =>
  Object.entries(symbols).map(([symbol, code]) => [symbol, `$${code}$`]);

const REPLACEMENTS = new Map<string, string>([
  ...[...'_%&#${}'].map((special): [string, string] => [special, `\\${special}`]),
  ...Object.entries({
    '\\': '\\textbackslash{}',
    '~': '\\textasciitilde{}',
    '^': '\\textasciicircum{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
    '"': '\\textquotedbl{}',
    '`': '\\textasciigrave{}',
    '\u2009': '\\,',
    '\u202f': '\\,',
  }),
  ...greek(
    'αβγδεζηθικλμνξοπρςστυφχψω',
    'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega',
  ),
  ...greek('ΓΔΘΛΞΠΣΥΦΨΩ', 'Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega'),
  ...greek('ΑΒΕΖΗΙΚΜΝΟΡΤΧ', 'A B E Z H I K M N O P T X'),
  ...math({ '−': '-', '∞': '\\infty', '≤': '\\leq', '≥': '\\geq', '≠': '\\neq', '≈': '\\approx', '√': '\\surd' }),
  ...math({ '∈': '\\in', '∑': '\\Sigma', '′': "'", ℓ: '\\ell', '⁻': '^{-}', '⁺': '^{+}', '‖': '\\|' }),
  ...[...'⁰¹²³⁴⁵⁶⁷⁸⁹'].map((digit, value): [string, string] => [digit, `\\textsuperscript{${value}}`]),
  ...[...'₀₁₂₃₄₅₆₇₈₉'].map((digit, value): [string, string] => [digit, `\\textsubscript{${value}}`]),
]);

const ACCENTS: Readonly<Record<string, string>> = {
  '\u0300': '`',
  '\u0301': "'",
  '\u0302': '^',
  '\u0303': '~',
  '\u0304': '=',
  '\u0306': 'u',
  '\u0307': '.',
  '\u0308': '"',
  '\u030a': 'r',
  '\u030c': 'v',
  '\u0323': 'd',
  '\u0327': 'c',
};

/** What pdflatex reads as it stands, given the T1 font encoding. */
const NATIVE =
  /^[ -~\u00a0-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017eȘșȚț–—‘’‚“”„†‡•…‰‹›€™←→]$/;

/** One character with its accents; undefined when pdflatex has no way to set it. */
function escapeCharacter(character: string): string | undefined {
  const known = REPLACEMENTS.get(character) ?? (NATIVE.test(character) ? character : undefined);
  if (known !== undefined) return known;
  const [base, ...marks] = character.normalize('NFD');
  const letter = marks.length ? escapeCharacter(base) : undefined;
  if (letter === undefined || !marks.every((mark) => mark in ACCENTS)) return undefined;
  // An accent above must touch its letter; one below can go under anything.
  const isBelow = (mark: string): number => Number(mark >= '\u0323');
  return marks.sort((a, b) => isBelow(a) - isBelow(b)).reduce((inner, mark) => `\\${ACCENTS[mark]}{${inner}}`, letter);
}

const CHARACTER = /\P{M}\p{M}*|\p{M}+/gu;

/** Text that LaTeX prints as typed. Scripts that pdflatex lacks pass through, for XeLaTeX or LuaLaTeX. */
export const escapeLatex = (text: string): string =>
  oneLine(text)
    .normalize('NFC')
    .replace(CHARACTER, (character) => escapeCharacter(character) ?? character.replace(/^[ -~]/, escapeLatex))
    .replace(/([-,'])(?=\1)/g, '$1{}')
    // After a line break, these would be read as its arguments.
    .replace(/^\s*[[*]/, '{}$&');

/** The characters of a LaTeX source that pdflatex cannot set. */
export const beyondPdflatex = (source: string): string[] => [
  ...new Set([...source].filter((character) => character !== '\n' && !NATIVE.test(character))),
];

/** A formatted number (see numbers.ts), with true minus signs. */
export const latexNumber = (text: string): string =>
  text.replace(/(?<=\d)e(-?\d+)|-Inf|Inf|[-<]/g, (found, power?: string) =>
    power ? `$\\times10^{${power}}$` : `$${found.replace('Inf', '\\infty')}$`,
  );
