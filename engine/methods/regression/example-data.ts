import { Random } from '../../numerics/random';
import { type Table, tableOfRecords } from '../../panel/table';

/**
 * 150 workers over 2012-2019, some joining late or leaving early. Union membership adds 0.08 to the log wage, a year of
 * tenure 0.015 and a year of schooling 0.07. Abler workers, who earn more anyway, are more often members.
 */
export function workerWages(): Table {
  const random = Random.seeded(1978);
  const records: Record<string, number>[] = [];
  for (let worker = 1; worker <= 150; worker++) {
    const ability = random.normal();
    const schooling = 10 + random.below(9);
    const [first, last] = [worker % 7 === 0 ? 2014 : 2012, worker % 9 === 0 ? 2017 : 2019];
    for (let year = first, tenure = random.below(10); year <= last; year++) {
      tenure = random.uniform() < 0.15 ? 0 : tenure + 1;
      const union = Number(0.3 * ability + random.normal() > 0.4);
      const wage = 1.8 + 0.08 * union + 0.015 * tenure + 0.07 * schooling + 0.15 * ability + 0.15 * random.normal();
      records.push({ worker, year, log_wage: wage, union, tenure, schooling });
    }
  }
  return tableOfRecords(records, {
    log_wage: 'Log hourly wage',
    union: 'Union member',
    tenure: 'Years with the employer',
    schooling: 'Years of schooling',
  });
}

/**
 * 60 regional markets over 2011-2020. The elasticity of demand is -0.9. Prices rise with unobserved demand, and also with
 * the excise tax and freight costs, which affect sales in no other way.
 */
export function fuelMarkets(): Table {
  const random = Random.seeded(1949);
  const records: Record<string, number>[] = [];
  for (let market = 1; market <= 60; market++) {
    const size = random.normal();
    for (let year = 2011; year <= 2020; year++) {
      const [demand, tax, freight, income] = [
        0.08 * random.normal(),
        0.3 + 0.06 * random.normal(),
        0.2 + 0.05 * random.normal(),
        10 + 0.2 * size + 0.05 * random.normal(),
      ];
      const price = 0.02 * (year - 2011) + 0.6 * tax + 0.4 * freight + 0.5 * demand + 0.04 * random.normal();
      records.push({
        market,
        year,
        log_sales: 2 + size - 0.9 * price + 0.5 * income + demand,
        log_price: price,
        tax,
        freight,
        log_income: income,
      });
    }
  }
  return tableOfRecords(records, {
    log_sales: 'Log litres sold',
    log_price: 'Log price',
    tax: 'Excise tax per litre',
    freight: 'Freight cost per litre',
    log_income: 'Log income',
  });
}

/** 300 firms over 2013-2019. Log employment keeps 0.6 of its last value, and moves by -0.3 with the log wage and 0.25 with log demand. */
export function firmEmployment(): Table {
  const random = Random.seeded(1991);
  const records: Record<string, number>[] = [];
  for (let firm = 1; firm <= 300; firm++) {
    const effect = 0.1 * random.normal();
    let [jobs, wage, shock] = [effect / 0.4, 0, 0];
    for (let year = 1993; year <= 2019; year++) {
      wage = 0.5 * wage + 0.2 * shock + 0.1 * random.normal();
      shock = 0.1 * random.normal();
      const demand = 0.2 * random.normal();
      jobs = 0.6 * jobs - 0.3 * wage + 0.25 * demand + effect + shock;
      if (year >= 2013) records.push({ firm, year, log_jobs: 4 + jobs, log_wage: 3 + wage, log_demand: 5 + demand });
    }
  }
  return tableOfRecords(records, {
    log_jobs: 'Log employment',
    log_wage: 'Log wage',
    log_demand: 'Log industry demand',
  });
}
