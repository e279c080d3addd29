import type { Row } from '../../contract/result';
import type { Matrix } from '../../numerics/matrix';

/** A row for each entry, with the term `label:k`, counting columns from 1. */
export const entryRows = (labels: readonly string[], { cols, data }: Matrix): (Row & { estimate: number })[] =>
  Array.from(data, (estimate, place) => ({
    term: `${labels[Math.floor(place / cols)]}:${(place % cols) + 1}`,
    estimate,
  }));
