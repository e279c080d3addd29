/** Checks of the battery that a method is right to fail, each with the reason. */
export const exemptions: Record<string, Partial<Record<'outcomeScale' | 'covariateScale', string>>> = {};
