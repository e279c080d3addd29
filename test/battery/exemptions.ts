/** Checks of the battery that a method is right to fail, each with the reason. */
export const exemptions: Record<string, Partial<Record<'outcomeScale' | 'covariateScale', string>>> = {
  'nonlinear-ife': { outcomeScale: 'The outcome of a logit must stay 0 or 1.' },
  'quantile-groups': {
    outcomeScale: 'The fusion penalty is in the units of the outcome. Its own tests rescale the merge search.',
  },
  'latent-quantile': { outcomeScale: "The paper's BIC adds the summed loss to a charge with no units." },
};
