/** Reference cases whose expected values we hold to be wrong, by id, each with the evidence. */
export const disputed: Record<string, string> = {
  'regression-awards-moderation':
    'The degrees of freedom of upper_religious (6.544356) and of the test upperHalf (7.841230) are off in the fifth digit. ' +
    'clubSandwich 0.5.8 and 0.6.0 on another machine give 6.544214827 and 7.841040787, as we do, and so do explicit ' +
    'dummies and full eigendecompositions in R for the first. Its cut at 1e-12 can let a zero eigenvalue through. ' +
    'The statistic of upperHalf is off with them (1.665359 for 1.665355).',
};
