import { Random } from '../../../engine/numerics/random';
import { keys, latticeDesign, shortDesign } from '../../support/factor-designs';
import type { Peer, Workload } from '../workload';

/** Gong's IFE_SHAC.R is a script, not a package; the variable IFE_SHAC_SCRIPT says where it is. */
const gongScript: Peer = {
  packages: ['base', 'foreach', 'pracma', 'reshape2', 'extraDistr'],
  setup: `
    for (line in parse(Sys.getenv("IFE_SHAC_SCRIPT"))) {
      if (is.call(line) && length(line) == 3 && is.call(line[[3]]) && identical(line[[3]][[1]], as.name("function"))) eval(line)
    }
    registerDoSEQ()
    r <- 2; beta_1 <- 1; d_comb_hac <- data.frame(bias = c(4, 5), variance = c(5, 5))
    laid <- function(values) t(matrix(values, 144))`,
  // It simulates its own panel of this size.
  run: 'Bandwidth_opt(144, 100, 0.3, 0.3, 1, 300)',
  compare: { 'uncorrected/x/estimate': 'IFE.new(laid(d$y), laid(d$x), 2)$beta' },
  tolerance: 1e-3,
};

export default [
  {
    id: 'ife',
    description: 'democracy panel, 4 lags, 1 and 2 factors, debiased, as published',
    data: 'data/democracy-growth.csv',
    specs: [1, 2].map((factors) => ({
      method: 'ife',
      preset: 'published',
      columns: { outcome: 'log_gdp', unit: 'country', time: 'year', covariates: ['democracy'] },
      options: { lags: 4, factors },
    })),
    peer: {
      packages: ['InteractiveEffects'],
      setup: `
        for (j in 1:4) d[[paste0("lag", j)]] <- d$log_gdp[match(paste(d$country, d$year - j), paste(d$country, d$year))]
        d <- panel_data(na.omit(d[c("country", "year", "log_gdp", "democracy", paste0("lag", 1:4))]), "country", "year")`,
      run: `fits <- lapply(1:2, function(r) bias_correction(
        lm_ie(log_gdp ~ democracy + lag1 + lag2 + lag3 + lag4, d, r = r, additive_effects = "xs+time", nu = 0),
        L = 5L, xs_het = TRUE, ts_het = TRUE))`,
      compare: { 'coefficients/democracy/estimate': 'coef(fits[[1]])[1]' },
      // Both stop EM early.
      tolerance: 0.005,
    },
    reach: 15,
  },
  {
    id: 'ife-spatial',
    description: "144 x 100, 2 factors, 300 draws for 2 bandwidth pairs; the peer is Gong's R script",
    data: () => latticeDesign(Random.seeded(1), 0.3, { factors: 2 }),
    specs: [
      {
        method: 'ife-spatial',
        preset: 'script',
        columns: { ...keys, covariates: ['x'] },
        options: { factors: 2, effects: 'none', biasGrid: [4, 5], varianceGrid: [5] },
      },
    ],
    ...(process.env.IFE_SHAC_SCRIPT ? { peer: gongScript, reach: 20 } : { limit: 10 }),
  },
  {
    id: 'nonlinear-ife',
    description: 'logit, 100 x 100, penalty path, second step, correction',
    data: 'data/sim-nonlinear-design1.csv',
    specs: [{ method: 'nonlinear-ife', columns: { ...keys, covariates: ['x1', 'x2', 'x3'] } }],
    peer: {
      packages: ['NNRPanel'],
      setup: `
        laid <- function(values) unname(tapply(values, d[c("unit", "time")], c))
        y <- laid(d$y); x <- lapply(d[c("x1", "x2", "x3")], laid)
        # Built with an older Rcpp, its correction hands fixest a plain list.
        trace("feols", quote(data <- as.data.frame(data)), where = asNamespace("fixest"), print = FALSE)
        top <- norm(laid(residuals(glm(y ~ 0 + x1 + x2 + x3, binomial, d), "response")), "2")`,
      run: `
        path <- lapply(top * 0.9^(0:11), function(phi) fit_logit(x, y, phi, 10, 10000, 1e-8))
        start <- Low_rank_appro(path[[11]]$Theta_est, 2)
        second <- MLE_logit(x, y, path[[11]]$beta_est, start$L, start$R, 10, 10000, 1e-8)
        Compute_bias_corr_logit(y, x, second$beta_est, second$L_est, second$R_est, 0)`,
      compare: { 'firstStep/x1/estimate': 'path[[11]]$beta_est[1]', 'secondStep/x1/estimate': 'second$beta_est[1]' },
      tolerance: 1e-3,
    },
    reach: 3,
  },
  {
    id: 'short-dynamic',
    description: '1,000 units, 10 differences, 1 covariate, tests of 0 to 8 factors',
    data: () => shortDesign(Random.seeded(1), 1000, 10),
    specs: [{ method: 'short-dynamic', columns: { ...keys, covariates: ['x'] } }],
    limit: 10,
  },
] satisfies Workload[];
