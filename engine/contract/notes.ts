import type { Dropped } from './result';
import { counted } from './wording';

/** Collects what a result must tell the user beside its numbers. A repeated note is kept once. */
export class Notes {
  readonly warnings = new Set<string>();
  readonly conventions = new Set<string>();
  readonly dropped: Dropped[] = [];

  /** Say what is wrong and what to do next. */
  warn(message: string): void {
    this.warnings.add(message);
  }

  convention(message: string): void {
    this.conventions.add(message);
  }

  /** `reason` completes "Dropped 12 rows ...": "with a missing value in "lemp"". It is also a warning. */
  drop(rows: number, reason: string): void {
    if (rows === 0) return;
    this.dropped.push({ reason, rows });
    this.warn(`Dropped ${counted(rows, 'row')} ${reason}.`);
  }
}
