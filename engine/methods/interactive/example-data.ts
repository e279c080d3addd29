import { logistic } from '../../numerics/distributions';
import { Random } from '../../numerics/random';
import { dot, range } from '../../numerics/vector';
import { type Table, tableOfRecords } from '../../panel/table';

const fourDecimals = (value: number): number => Math.round(value * 1e4) / 1e4;

/** A first-order autoregression with variance 1. */
function cycle(random: Random, length: number, persistence: number): number[] {
  let level = random.normal();
  return range(length).map(() => (level = persistence * level + Math.sqrt(1 - persistence ** 2) * random.normal()));
}

/** 50 countries, 1991-2020; every fifth enters late. Income = 0.5 openness + 0.5 lagged income + two factors. */
export function opennessPanel(): Table {
  const random = Random.seeded(1991);
  const burnIn = 10;
  const shocks = [cycle(random, 30 + burnIn, 0.6), cycle(random, 30 + burnIn, 0.3)];
  const records = range(50).flatMap((i) => {
    const [exposure, level] = [random.normals(2), 10 + 2 * random.normal()];
    const entry = i % 5 === 4 ? 1 + random.below(8) : 0;
    let income = 2 * level;
    const history = shocks[0].map((_, t) => {
      const common = dot(exposure, [shocks[0][t], shocks[1][t]]);
      const openness = 5 + 0.5 * common + random.normal();
      income = level + 0.5 * income + 0.5 * openness + common + 0.7 * random.normal();
      return {
        country: i + 1,
        year: 1991 + t - burnIn,
        income: fourDecimals(income),
        openness: fourDecimals(openness),
      };
    });
    return history.slice(burnIn + entry);
  });
  return tableOfRecords(records, { income: 'Income per head', openness: 'Trade openness' });
}

/** An 8 by 8 map over 40 quarters. Price growth = 0.5 job growth + one factor + shocks shared with adjacent districts. */
export function housingPanel(): Table {
  const random = Random.seeded(64);
  const places = range(64).map((i) => ({ east: i % 8, north: Math.floor(i / 8), exposure: 1 + random.normal() }));
  const adjacent = places.map((a) =>
    range(64).filter((k) => Math.hypot(a.east - places[k].east, a.north - places[k].north) === 1),
  );
  function localShocks(): number[] {
    const own = random.normals(64);
    return adjacent.map((others, i) => others.reduce((total, k) => total + 0.3 * own[k], own[i]));
  }
  const records = cycle(random, 40, 0.5).flatMap((national, t) => {
    const [jobShocks, priceShocks] = [localShocks(), localShocks()];
    return places.map(({ east, north, exposure }, i) => {
      const jobs = 1 + 0.5 * exposure * national + jobShocks[i];
      const prices = 1 + 0.5 * jobs + 2 * exposure * national + priceShocks[i];
      return {
        district: i + 1,
        quarter: t + 1,
        east,
        north,
        price_growth: fourDecimals(prices),
        job_growth: fourDecimals(jobs),
      };
    });
  });
  return tableOfRecords(records, { price_growth: 'House price growth (%)', job_growth: 'Job growth (%)' });
}

/** 400 firms, 2015-2020. Log employment = 0.5 its lag + 0.4 log sales + one factor. */
export function firmPanel(): Table {
  const random = Random.seeded(2015);
  const shock = [...new Array<number>(10).fill(0), 0.3, 1.2, -0.6, 0.9, -1.5, 0.4];
  const records = range(400).flatMap((i) => {
    const [size, exposure] = [random.normal(), 0.15 * random.normal()];
    let employment = 4 + size;
    const history = cycle(random, shock.length, 0.7).map((demand, t) => {
      const sales = 5 + size + 0.4 * demand;
      employment = 0.2 * size + 0.5 * employment + 0.4 * sales + exposure * shock[t] + 0.1 * random.normal();
      return { firm: i + 1, year: 2005 + t, log_employment: fourDecimals(employment), log_sales: fourDecimals(sales) };
    });
    return history.slice(10);
  });
  return tableOfRecords(records, { log_employment: 'Log employment', log_sales: 'Log sales' });
}

/** 60 firms over 50 quarters. The logit index is the exchange rate − 0.5 freight cost + one factor. */
export function exporterPanel(): Table {
  const random = Random.seeded(50);
  const demand = cycle(random, 50, 0.5);
  const records = range(60).flatMap((i) => {
    const exposure = 1 + 0.7 * random.normal();
    return demand.map((swing, t) => {
      const [rate, freight] = [random.normal() - 0.3 * exposure * swing, random.normal()];
      const chance = logistic(rate - 0.5 * freight + 1.3 * exposure * swing);
      const exports = Number(random.uniform() < chance);
      return {
        firm: i + 1,
        quarter: t + 1,
        exports,
        exchange_rate: fourDecimals(rate),
        freight_cost: fourDecimals(freight),
      };
    });
  });
  return tableOfRecords(records, {
    exports: 'Exports this quarter',
    exchange_rate: 'Exchange rate (standardised)',
    freight_cost: 'Freight cost (standardised)',
  });
}
