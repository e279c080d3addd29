import type { Family } from './families';

/** The guide to choosing a method: when to look at each family, and what decides within it. */
export const guide: Readonly<Record<Family, readonly string[]>> = {
  did: [
    'Look here when some units take up a policy and others do not, or do so later, and you can argue that their outcomes would otherwise have moved in parallel.',
    'When adoption dates differ, a two-way fixed effects regression also compares late adopters with units already treated, and can mislead if effects grow over time. Start with an estimator that uses only clean comparisons, and check how far the finding depends on parallel trends. With few treated clusters, the usual standard errors are too small: use the jackknife or a method made for few treated groups.',
  ],
  synthetic: [
    'Look here when one unit or a handful are treated and you have many periods before the policy. A weighted mix of untreated units stands in for the treated one.',
    'Judge the fit before the policy first. If the treated unit lies outside the range of the others, choose a variant with an intercept or free weights. Leave out donors that had a similar policy or a large shock of their own.',
  ],
  regression: [
    'Look here for the slope on a variable that is continuous or switches on and off, holding unit and period effects fixed.',
    'Cluster at the level at which the variable of interest is assigned. With few or very unequal clusters, prefer a small-sample correction or the wild bootstrap. An endogenous regressor needs instruments; a lagged outcome in a short panel needs a dynamic estimator.',
  ],
  interactive: [
    'Look here when common shocks hit units with different strength, so that unit and period effects leave some confounding behind.',
    'Most of these need many units and many periods. See how the slopes move with the number of factors: too few biases them, while a few too many mostly costs precision.',
  ],
  factors: [
    'Look here to summarise many series by a few common factors, or to fill in the holes of a panel.',
    'Series in different units should be standardised, and trending ones differenced, before factors are drawn from them.',
  ],
  quantile: [
    'Look here when the mean is not the whole story: effects that differ along the distribution, heavy tails, or groups of units with slopes of their own.',
    'Groups are found from each unit’s own history, so they are reliable only with enough periods. Quantiles far in the tails need still more.',
  ],
};
