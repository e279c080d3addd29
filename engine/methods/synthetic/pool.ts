import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { quoted } from '../../contract/wording';
import { unitCohorts } from '../../panel/adoption';
import { Frame } from '../../panel/frame';
import { findUnits } from '../../panel/sample';
import type { PoolOptions } from './options';

/** The ids of units named in an option. They are looked up in the whole table, so other restrictions cannot orphan them. */
function idsOf({ table, roles }: Frame, names: readonly string[]): Set<string> {
  const unit = new Frame(table, roles).factor('unit');
  return new Set(findUnits(unit, names).map((code) => unit.labels[code]));
}

function inWindow(data: Frame, { firstPeriod, lastPeriod }: PoolOptions): Frame {
  if (firstPeriod === undefined && lastPeriod === undefined) return data;
  const { values, codes, labels, name, resolve } = data.time();
  const first = firstPeriod === undefined ? -Infinity : resolve(firstPeriod, 'firstPeriod');
  const last = lastPeriod === undefined ? Infinity : resolve(lastPeriod, 'lastPeriod');
  const kept = data.where((row) => !(values[codes[row]] < first || values[codes[row]] > last));
  if (kept.rows > 0) return kept;
  throw new InputError(
    `No period lies between "firstPeriod" and "lastPeriod": ${quoted(name)} runs from ${labels[0]} to ${labels.at(-1)}.`,
    [{ label: 'Use all periods', patch: { options: { firstPeriod: null, lastPeriod: null } } }],
  );
}

/** The rows inside the window, without the excluded units and the never-treated ones outside the donor pool. */
export function selectPool(whole: Frame, options: PoolOptions, notes: Notes): Frame {
  let data = inWindow(whole, options);
  const keepUnits = (test: (code: number, id: string) => boolean): void => {
    const { codes, labels } = data.factor('unit');
    const kept = labels.map((id, code) => test(code, id));
    data = data.where((row) => kept[codes[row]] !== false);
    if (data.rows === 0) throw new InputError('No unit is left after "exclude" and "donors". Keep more units.');
  };
  if (options.exclude?.length) {
    const excluded = idsOf(whole, options.exclude);
    keepUnits((_, id) => !excluded.has(id));
  }
  if (options.donors?.length) {
    const pool = idsOf(whole, options.donors);
    const cohorts = unitCohorts(data);
    const last = data.time().values.at(-1)!;
    keepUnits((code, id) => cohorts[code] <= last || pool.has(id));
  }
  if (data !== whole)
    notes.dropped.push({ reason: 'outside the window or the donor pool', rows: whole.rows - data.rows });
  return data;
}
