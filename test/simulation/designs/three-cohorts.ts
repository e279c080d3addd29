import { range } from '../../../engine/numerics/vector';

/** Ten units each in cohorts 4, 6, 8 and never, over ten periods. The effect is (e + 1)(10 - cohort) / 2, with mean 8. */
export const threeCohorts = (noise = () => 0) =>
  range(400).map((row) => {
    const [unit, time] = [Math.floor(row / 10), (row % 10) + 1];
    const cohort = [4, 6, 8, 0][unit % 4];
    const effect = cohort > 0 && time >= cohort ? ((time - cohort + 1) * (10 - cohort)) / 2 : 0;
    return { unit, time, cohort, y: unit + time + effect + noise() };
  });
