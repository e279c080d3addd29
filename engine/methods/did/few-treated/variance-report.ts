import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { type VarianceModel, varies } from '../../../inference/size-corrected';
import { extent, gather } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { GroupDesign } from './design';
import type { Estimate } from './estimate';

export const varianceRows = ({ cohorts }: Estimate, models: readonly VarianceModel[]): Row[] =>
  cohorts.map(({ label, share }, k) => ({
    term: label,
    a: models[k].a,
    b: models[k].b,
    weight: share,
    fallback: models[k].fallback,
  }));

export const groupRows = ({ unit }: GroupDesign, { cohorts }: Estimate, models: readonly VarianceModel[]): Row[] =>
  cohorts.flatMap(({ label, noisiness }, k) => {
    const prefix = cohorts.length > 1 ? `${label}:` : '';
    const { residuals, variances } = models[k];
    return unit.labels.map((id, j) => ({
      term: prefix + id,
      label: unit.display(j) === id ? undefined : prefix + unit.display(j),
      w: residuals[j],
      q: noisiness[j],
      variance: variances[j],
      normalized: residuals[j] / Math.sqrt(variances[j]),
    }));
  });

export function warnOfDesign(
  { unit, treated, controls }: GroupDesign,
  fit: Estimate,
  models: readonly VarianceModel[],
  notes: Notes,
): void {
  if (controls.length < 24) {
    notes.warn(
      `There are only ${controls.length} control groups, and the paper's smallest design has 24. Read the p-values as rough.`,
    );
  }
  if (treated.length > 10) {
    notes.warn(
      `With ${counted(treated.length, 'treated group')}, a regression with CR2 standard errors needs fewer assumptions.`,
    );
  }
  fit.cohorts.forEach(({ label, members, noisiness }, k) => {
    if (![noisiness, ...(fit.drivers ?? [])].some(varies)) {
      notes.warn(
        'Group size does not vary, so there is nothing to correct and the corrected and uncorrected rows coincide. Give a size column if rows are means.',
      );
      return;
    }
    const [least, most] = extent(gather(noisiness, controls));
    const outside = members.filter((j) => noisiness[j] < least * (1 - 1e-9) || noisiness[j] > most * (1 + 1e-9));
    if (outside.length) {
      notes.warn(
        `The size of ${listedLevels(unit, outside)} lies outside the controls' range, so its variance is extrapolated.`,
      );
    }
    if (models[k].fallback === 'none') return;
    const taken = models[k].fallback === 'proportional' ? 'inversely proportional to size' : 'the same for all groups';
    notes.warn(
      `The fitted variance for the ${label} cohort is not positive for every group, so as a fallback it is taken to be ${taken}.`,
    );
  });
  notes.convention(
    'The paper gives a test; the interval holds the effects that it does not reject. Cohorts share their donors, where the paper takes them to be independent.',
  );
  notes.convention(
    'No procedure here allows for treated groups that are noisier than the controls for reasons other than those modelled.',
  );
}
