import { findMethod, methods } from '../../engine/catalogue';
import { InputError } from '../../engine/contract/errors';
import { inFormWords } from '../../engine/contract/form-words';
import { methodInfo } from '../../engine/contract/method';
import { quoted } from '../../engine/contract/wording';
import type { Entry } from '../../projects/present/layout';
import type { App } from './app';
import { freshOutcome, storedOutcome } from './results';

/**
 * The analyses among `ids` that still exist. A stale result is never handed on: with `compute` it is
 * replaced, and otherwise the entry has none.
 */
export async function entriesOf(app: App, ids: readonly string[], compute: boolean): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const id of new Set(ids)) {
    if (!app.project.items.find(id)) continue;
    const { name, body } = app.item('analysis', id);
    const explain = (error: unknown): never => {
      throw error instanceof InputError
        ? new InputError(`${quoted(name)} could not be run. ${inFormWords(error.message, body.spec, methods)}`)
        : error;
    };
    const outcome = compute ? await freshOutcome(app, id).catch(explain) : storedOutcome(app, id);
    const result = outcome?.stale ? undefined : outcome?.result;
    entries.push({ id, name, method: methodInfo(findMethod(body.spec.method)), spec: body.spec, result });
  }
  return entries;
}

export const pendingIn = (entries: readonly Entry[]): string[] =>
  entries.flatMap(({ id, result }) => (result ? [] : id));
