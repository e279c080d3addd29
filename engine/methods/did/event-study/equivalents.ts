import {
  type Equivalent,
  type Piece,
  rCall,
  rSum,
  rVector,
  type ScriptModel,
  stataCall,
  stataLevel,
  stataWeight,
} from '../../../contract/equivalent';
import {
  fixestArguments,
  fixestEffects,
  layoutOf,
  otherErrors,
  reghdfeOptions,
  VARIANCE_OPTIONS,
} from '../../regression/script-parts';
import type { Options } from './options';

type Model = ScriptModel<Options>;

const COVERED = [
  ...VARIANCE_OPTIONS,
  'estimator',
  'reference',
  'alwaysTreated',
  'eventTime',
  'bands',
  'overlay',
  'level',
  'cluster',
];

function unevenPeriods(model: Model): Piece {
  const periods = model.periods();
  const counted =
    model.options.eventTime === 'periods' && periods.some((period, t) => t > 0 && period !== periods[t - 1] + 1);
  return (
    counted && 'Event time is here the difference of the two columns, where Paneldesk counts the periods between them.'
  );
}

function inR(model: Model): Equivalent {
  const { estimator, reference, window, endpoints, alwaysTreated } = model.options;
  const [cohort, time, layout] = [model.cohort(), model.name('time'), layoutOf(model)];
  const early = `d$${cohort} != 0 & d$${cohort} <= min(d$${time})`;
  const event =
    estimator === 'twfe'
      ? `i(event_time, ref = ${rVector(reference)})`
      : `sunab(${cohort}, ${time}, ref.p = ${rVector(reference)})`;
  const twfe: Piece[] = [
    `d$event_time <- ifelse(never, ${reference[0]}, d$${time} - d$${cohort})`,
    window && endpoints === 'bin' && `d$event_time <- pmin(pmax(d$event_time, ${window[0]}), ${window[1]})`,
    window && endpoints === 'trim' && `d <- d[d$event_time >= ${window[0]} & d$event_time <= ${window[1]}, ]`,
  ];
  const formula = `${model.name('outcome')} ~ ${rSum([event, ...model.terms('covariates', 'R')])}${fixestEffects(layout)}`;
  return {
    language: 'R',
    packages: ['fixest'],
    covers: estimator === 'twfe' ? [...COVERED, 'window', 'endpoints'] : COVERED,
    code: [
      alwaysTreated === 'drop' ? `d <- d[!(${early}), ]` : `d$${cohort}[${early}] <- 0`,
      `never <- d$${cohort} == 0 | d$${cohort} > max(d$${time})`,
      ...(estimator === 'twfe' ? twfe : [`d$${cohort}[never] <- max(d$${time}) + 10000`]),
      rCall('fit <- feols', formula, ...fixestArguments(model, layout)),
      'result <- coeftable(fit)',
    ],
    differences: [
      otherErrors(layout, 'fixest'),
      unevenPeriods(model),
      estimator === 'sunAbraham' &&
        model.result.scalars.neverTreated === 0 &&
        'With nobody never treated, first drop the periods from the last cohort’s start on.',
    ],
  };
}

function inStata(model: Model): Equivalent {
  const { estimator, reference, window, endpoints, alwaysTreated } = model.options;
  const [cohort, time, layout, periods] = [model.cohort(), model.name('time'), layoutOf(model), model.periods()];
  const early = `${cohort} != 0 & ${cohort} <= ${periods[0]}`;
  const [outcome, covariates] = [model.name('outcome'), model.terms('covariates', 'Stata')];
  const options = [...reghdfeOptions(model, layout), stataLevel(model)];
  const interact = [
    `cohort(${cohort}) control_cohort(never_treated)`,
    covariates.length > 0 && `covariates(${covariates.join(' ')})`,
  ];
  return {
    language: 'Stata',
    packages: estimator === 'twfe' ? ['reghdfe', 'ftools'] : ['eventstudyinteract', 'avar', 'reghdfe', 'ftools'],
    covers: [...COVERED, 'window', 'endpoints'],
    code: [
      alwaysTreated === 'drop' ? `drop if ${early}` : `replace ${cohort} = 0 if ${early}`,
      `generate never_treated = ${cohort} == 0 | ${cohort} > ${periods.at(-1)}`,
      `replace ${cohort} = . if never_treated`,
      `generate event_time = ${time} - ${cohort}`,
      window &&
        endpoints === 'bin' &&
        `replace event_time = min(max(event_time, ${window[0]}), ${window[1]}) if !never_treated`,
      window && endpoints === 'trim' && `keep if never_treated | inrange(event_time, ${window[0]}, ${window[1]})`,
      `levelsof event_time if !inlist(event_time, ${reference.join(', ')}), local(times)`,
      'foreach e of local times {',
      '    local name = cond(`e\' < 0, "lead", "lag") + string(abs(`e\'))',
      "    generate at_`name' = event_time == `e'",
      '}',
      estimator === 'twfe'
        ? stataCall(['reghdfe', outcome, 'at_lead* at_lag*', ...covariates, stataWeight(model)], options)
        : stataCall(
            ['eventstudyinteract', outcome, 'at_lead* at_lag*', stataWeight(model)],
            [...interact, ...options.slice(0, 2)],
          ),
    ],
    differences: [
      estimator === 'twfe'
        ? otherErrors(layout, 'reghdfe')
        : 'eventstudyinteract uses CR1S standard errors and adds the sampling variance of the cohort shares. It bins event times before it estimates.',
      unevenPeriods(model),
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
