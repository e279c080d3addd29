/** Reference cases whose expected values we hold to be wrong, by id, each with the evidence. */
export const disputed: Record<string, string> = {
  'regression-awards-moderation':
    'The degrees of freedom of upper_religious (6.544356) and of the test upperHalf (7.841230) are off in the fifth digit. ' +
    'Explicit dummies and full eigendecompositions in R give 6.5442148274527 for the first, and clubSandwich on another ' +
    'machine 6.5442148274559, as we do. Its cut at 1e-12 can let a zero eigenvalue through. The other values agree.',
};
