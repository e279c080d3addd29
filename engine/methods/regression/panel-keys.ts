import type { Notes } from '../../contract/notes';
import { quoted } from '../../contract/wording';
import type { Frame } from '../../panel/frame';
import { indexPanel, type Panel } from '../../panel/panel-index';

/** The rows that have a unit and a period, for a method whose "previous period" is the previous one in the whole table. */
export function keyedPanel(given: Frame, notes: Notes): Panel & { readonly data: Frame } {
  const data = given.dropMissing(notes, ['unit', 'time']);
  const panel = indexPanel(data);
  if (!panel.time.evenlySpaced) {
    notes.warn(
      `The periods of ${quoted(panel.time.name)} are unevenly spaced. Lags and differences take neighbouring periods to be one step apart.`,
    );
  }
  return { ...panel, data };
}
