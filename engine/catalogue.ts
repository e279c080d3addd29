import { InputError } from './contract/errors';
import { families, type Method } from './contract/method';
import { quoted, suggestion } from './contract/wording';
import * as declared from './methods/catalogue';

const familyOrder = Object.keys(families);

export const methods: readonly Method[] = Object.values<Method>(declared).sort(
  (a, b) => familyOrder.indexOf(a.family) - familyOrder.indexOf(b.family),
);

export function findMethod(id: string): Method {
  const method = methods.find((candidate) => candidate.id === id);
  if (method) return method;
  const known = methods.map((candidate) => candidate.id);
  throw new InputError(`There is no method ${quoted(id)}. ${suggestion(id, known)}`);
}
