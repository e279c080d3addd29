import { logistic } from '../../../numerics/distributions';
import { Random } from '../../../numerics/random';
import { type Table, tableOfRecords } from '../../../panel/table';

/** The young enrol more often and their earnings grow faster anyway. Training adds 1.5. */
export function trainingProgramme(): Table {
  const random = Random.seeded(1978);
  const rows = Array.from({ length: 800 }, (_, person) => {
    const age = 20 + random.below(35);
    const schooling = 8 + random.below(9);
    const married = Number(random.uniform() < 0.2 + (age - 20) / 60);
    const trainee = Number(random.uniform() < logistic(2.6 - 0.07 * age - 0.08 * schooling - 0.4 * married));
    const level = 4 + 0.2 * age + 1.1 * schooling + 3 * random.normal();
    const growth = 6 - 0.15 * age + 0.1 * schooling + 1.5 * trainee;
    return [2018, 2020].map((year, later) => {
      const earnings = Math.round(100 * (level + later * growth + 1.5 * random.normal())) / 100;
      return { person: person + 1, year, trainee, earnings, age, schooling, married };
    });
  }).flat();
  return tableOfRecords(rows, {
    trainee: 'Took the training',
    earnings: 'Earnings (thousands)',
    schooling: 'Years of schooling',
  });
}
