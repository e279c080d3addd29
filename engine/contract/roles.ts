/** A part that a column plays in an analysis. */
export interface Role {
  readonly label: string;
  readonly help: string;
  /** `number` refuses text; `any` takes text as ids or categories; `time` takes numbers, periods and dates. */
  readonly accepts: 'number' | 'any' | 'time';
  readonly required?: boolean;
  /** Takes a list of columns, at most `most` of them. */
  readonly many?: boolean;
  readonly most?: number;
  /** What is used when the role is left out, where that differs from an empty list: "Unit and time". */
  readonly auto?: string;
  /** Folded away in the form. */
  readonly advanced?: boolean;
}

export type RoleSet = Readonly<Record<string, Role>>;

/** The roles that methods share. Spread one to change it: `{ ...role.unit, required: false }`. */
export const role = {
  outcome: { label: 'Outcome', help: 'The variable to explain.', accepts: 'number', required: true },
  unit: { label: 'Unit', help: 'Who is followed over time: a county, firm or person.', accepts: 'any', required: true },
  time: { label: 'Time', help: 'The period of each row.', accepts: 'time', required: true },
  cohort: {
    label: 'First treated period',
    help: 'When each unit is first treated; 0 or empty means never. Give this or a treatment indicator.',
    accepts: 'time',
  },
  treatment: {
    label: 'Treatment indicator',
    help: "1 in a unit's treated periods, 0 otherwise. Give this or the first treated period.",
    accepts: 'number',
  },
  covariates: {
    label: 'Covariates',
    help: 'Variables to adjust for. Text becomes categories.',
    accepts: 'any',
    many: true,
  },
  cluster: {
    label: 'Cluster',
    help: 'Groups within which errors may be correlated.',
    accepts: 'any',
    auto: 'The unit',
  },
  weights: { label: 'Weights', help: 'Sampling or population weights.', accepts: 'number', advanced: true },
} as const satisfies RoleSet;

export const panelRoles = { outcome: role.outcome, unit: role.unit, time: role.time } as const;
export const treatmentRoles = { cohort: role.cohort, treatment: role.treatment } as const;

/** For a method that also takes repeated cross-sections. */
export const optionalUnit: Role = {
  ...role.unit,
  required: false,
  help: 'Who is followed over time. Leave empty for repeated cross-sections.',
};
