# Writes answers.json: simulated data, and what R's glm makes of them.
# Run it here with: Rscript answers.R
library(splines)
set.seed(1662)
number <- function(x) paste0("[", paste(ifelse(is.na(x), "null", sprintf("%.15g", x)), collapse = ","), "]")
case <- function(name, x, y, family, offset = 0 * y, weights = 1 + 0 * y, knots = NULL) {
  design <- if (is.null(knots)) x else cbind(1, ns(x, knots = knots[-c(1, length(knots))], Boundary.knots = range(knots)))
  fit <- suppressWarnings(glm(y ~ design - 1, family = family, offset = offset, weights = weights))
  s <- suppressWarnings(summary(fit))
  column <- function(k) replace(coef(fit), !is.na(coef(fit)), s$coefficients[, k])
  fields <- c(X = number(t(x)), Y = number(y), Offset = number(offset), Weights = number(weights), Knots = number(knots),
    Coefficients = number(coef(fit)), StandardErrors = number(column(2)), P = number(column(4)), Fitted = number(fitted(fit)),
    LinkErrors = number(suppressWarnings(predict(fit, se.fit = TRUE))$se.fit),
    Scalars = number(c(s$dispersion, deviance(fit), fit$df.residual, fit$iter)))
  sprintf('{"Name":"%s","Family":"%s",\n%s}', name, family, paste0('"', names(fields), '":', fields, collapse = ",\n"))
}
week <- 1:104
season <- round(cbind(1, 2016 + week / 52, cos(2 * pi * week / 52), sin(2 * pi * week / 52)), 4)
exposure <- round(log(1e5 + 40 * week), 6)
large <- rnbinom(104, mu = 900 * exp(0.15 * season[, 3]), size = 200)
sparse <- rpois(104, 0.25 * exp(0.5 * season[, 3]))
writeLines(paste0("[", paste(sep = ",\n",
  case("poisson", season, large, "poisson", exposure),
  case("quasi with weights", season, large, "quasipoisson", exposure, rep(c(1, 2, 0, 0.5), 26)),
  case("rates", season, large / 64, "quasipoisson"),
  case("sparse", season, sparse, "quasipoisson", exposure),
  case("rank deficient", cbind(season[, 1:3], 2 * season[, 3] + 1, season[, 4]), large, "quasipoisson"),
  case("spline", week, large, "quasipoisson", exposure, knots = seq(1, 104, length.out = 26)),
  case("spline with uneven knots and linear tails", week, large, "poisson", knots = c(10, 14, 50, 51, 90)),
  case("spline without internal knots", week, large, "poisson", knots = c(1, 104)),
  case("sparse spline", week, sparse, "quasipoisson", knots = seq(1, 104, length.out = 8)),
  case("sparse spline with many knots", week, rpois(104, 0.9), "quasipoisson", knots = seq(1, 104, length.out = 26))
), "]"), "answers.json")
