import { InputError } from '../../contract/errors';
import { quoted } from '../../contract/wording';

/** Operators are calls too, under their own sign: `a + b` is `+(a, b)`. */
export type Expression =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'text'; readonly value: string }
  | { readonly kind: 'column'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly inputs: readonly Expression[] };

interface Token {
  readonly kind: 'number' | 'text' | 'name' | 'quotedName' | 'sign' | 'end';
  readonly text: string;
  readonly at: number;
}

const TOKEN =
  /((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|"((?:[^"]|"")*)"|'((?:[^']|'')*)'|`((?:[^`]|``)*)`|([\p{L}_][\p{L}\p{M}\p{N}_.]*)|(%in%|<=|>=|==|!=|~=|<>|&&|\|\||\*\*|[-−+*/^%<>=&|!(),])/uy;

const SYNONYMS = new Map(
  Object.entries({
    '=': '==',
    '<>': '!=',
    '~=': '!=',
    '&': 'and',
    '&&': 'and',
    '|': 'or',
    '||': 'or',
    '!': 'not',
    '**': '^',
    '%in%': 'in',
    '−': '-',
  }),
);
const KEYWORDS = ['and', 'or', 'not', 'in'];
const CONSTANTS = new Map(Object.entries({ true: 1, TRUE: 1, false: 0, FALSE: 0, NA: NaN, Inf: Infinity }));

const COMPARISON = 4;
const BINDING = new Map([
  ['or', 1],
  ['and', 2],
  ...['==', '!=', '<', '<=', '>', '>=', 'in'].map((sign) => [sign, COMPARISON] as const),
  ['+', 5],
  ['-', 5],
  ['*', 6],
  ['/', 6],
  ['%', 6],
  ['^', 8],
]);
const MOST_DEPTH = 200;
const MOST_TOKENS = 4000;

function tokenize(typed: string): Token[] {
  // Word processors curl quotes.
  const formula = typed.includes('"') ? typed : typed.replace(/[“”]/g, '"');
  const tokens: Token[] = [];
  for (let at = 0; at < formula.length;) {
    if (/\s/.test(formula[at])) {
      at++;
      continue;
    }
    TOKEN.lastIndex = at;
    const [whole, number, double, single, backticked, name, sign] = TOKEN.exec(formula) ?? [];
    if (whole === undefined) {
      const fault = /["'`]/.test(formula[at]) ? 'is never closed' : 'has no meaning here';
      throw new InputError(`In the formula, the ${formula[at]} at character ${at + 1} ${fault}.`);
    }
    const add = (kind: Token['kind'], text: string): number => tokens.push({ kind, text, at });
    if (number !== undefined) add('number', number);
    else if (backticked !== undefined) add('quotedName', backticked.replaceAll('``', '`'));
    else if (sign !== undefined) add('sign', SYNONYMS.get(sign) ?? sign);
    else if (name === undefined) add('text', (double ?? single)!.replaceAll(whole[0].repeat(2), whole[0]));
    else if (KEYWORDS.includes(name.toLowerCase())) add('sign', name.toLowerCase());
    else add('name', name);
    at += whole.length;
  }
  if (tokens.length > MOST_TOKENS) throw new InputError('The formula is too long. Split it into several columns.');
  return [...tokens, { kind: 'end', text: '', at: formula.length }];
}

const call = (name: string, ...inputs: Expression[]): Expression => ({ kind: 'call', name, inputs });

/** Precedence climbing. */
class Parser {
  private place = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Expression {
    const expression = this.expression(0, 0);
    if (this.next.kind !== 'end') this.fail('an operator', ' Put a name that has spaces between `backticks`.');
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.place];
  }

  private accept(sign: string): boolean {
    const found = this.next.kind === 'sign' && this.next.text === sign;
    if (found) this.place++;
    return found;
  }

  private fail(expected: string, advice = ''): never {
    const { kind, text, at } = this.next;
    const found = kind === 'end' ? 'ends' : `has ${quoted(text)} at character ${at + 1},`;
    throw new InputError(`The formula ${found} where ${expected} should be.${advice}`);
  }

  private expression(weakest: number, depth: number): Expression {
    if (depth > MOST_DEPTH) throw new InputError('The formula is nested too deeply. Split it into several columns.');
    let left = this.operand(depth + 1);
    for (let previous = 0; ;) {
      const { kind, text: sign } = this.next;
      const negated = kind === 'sign' && sign === 'not' && this.tokens[this.place + 1].text === 'in';
      const binding = negated ? COMPARISON : kind === 'sign' ? BINDING.get(sign) : undefined;
      if (binding === undefined || binding < weakest) return left;
      if (binding === COMPARISON && previous === COMPARISON) {
        throw new InputError('Comparisons cannot be chained. Write a < b and b < c, or between(b, a, c).');
      }
      this.place += negated ? 2 : 1;
      if (negated || sign === 'in') {
        // R's c(...) is allowed.
        if (this.next.text === 'c') this.place++;
        if (!this.accept('(')) this.fail('a list in brackets');
        left = call('in', left, ...this.list(depth));
        if (negated) left = call('not', left);
      } else left = call(sign, left, this.expression(sign === '^' ? 7 : binding + 1, depth + 1));
      previous = binding;
    }
  }

  /** What follows an opening bracket, up to its closing one. */
  private list(depth: number): Expression[] {
    const items: Expression[] = [];
    if (this.accept(')')) return items;
    do items.push(this.expression(0, depth + 1));
    while (this.accept(','));
    if (!this.accept(')')) this.fail('a comma or a closing bracket');
    return items;
  }

  private operand(depth: number): Expression {
    if (this.accept('not')) return call('not', this.expression(3, depth));
    if (this.accept('-')) return call('-', { kind: 'number', value: 0 }, this.expression(7, depth));
    if (this.accept('+')) return this.expression(7, depth);
    if (this.accept('(')) {
      const inner = this.expression(0, depth);
      if (!this.accept(')')) this.fail('a closing bracket');
      return inner;
    }
    const { kind, text } = this.next;
    if (kind === 'sign' || kind === 'end') this.fail('a column or a value');
    this.place++;
    if (kind === 'number') return { kind, value: Number(text) };
    if (kind === 'text') return { kind, value: text };
    if (kind === 'name' && this.accept('(')) return call(text, ...this.list(depth));
    if (kind === 'name' && CONSTANTS.has(text)) return { kind: 'number', value: CONSTANTS.get(text)! };
    return { kind: 'column', name: text };
  }
}

export function parseFormula(formula: string): Expression {
  if (!formula.trim()) throw new InputError('The formula is empty. Write one, such as log(income).');
  return new Parser(tokenize(formula)).whole();
}
