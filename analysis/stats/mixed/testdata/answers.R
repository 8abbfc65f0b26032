# Writes answers.json: simulated groups, and what lm, sandwich and lme4 make of them.
# Run it here with: Rscript answers.R
suppressMessages(library(lme4))
set.seed(1662)
number <- function(x) paste0("[", paste(sprintf("%.15g", x), collapse = ","), "]")
case <- function(name, sizes, spread, centre = FALSE) {
  g <- rep(seq_along(sizes), sizes)
  a <- round(rnorm(length(g)) + rnorm(length(sizes))[g], 3)
  b <- round(0.6 * a + runif(length(g), 0, 4), 3)
  noise <- rnorm(length(g))
  if (centre) noise <- noise - 0.8 * ave(noise, g)
  y <- round(2 + a - 0.5 * b + 0.3 * a * b + rnorm(length(sizes), sd = spread)[g] + noise, 3)
  m <- suppressMessages(lmer(y ~ a * b + (1 | g), control = lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10))))
  l <- lm(y ~ a * b)
  v <- as.data.frame(VarCorr(m))$vcov
  fixed <- var(as.vector(model.matrix(m) %*% fixef(m)))
  fields <- list(Group = g, A = a, B = b, Y = y,
    Fixed = fixef(m), FixedErrors = sqrt(diag(as.matrix(vcov(m)))), Variances = c(v, v[1] / sum(v), c(fixed, fixed + v[1]) / (fixed + sum(v))),
    Linear = coef(l), LinearErrors = coef(summary(l))[, 2], P = coef(summary(l))[, 4], Scalars = c(sigma(l), summary(l)$r.squared),
    Inflation = diag(solve(cor(model.matrix(l)[, -1]))), Clustered = sqrt(diag(sandwich::vcovCL(l, cluster = g, type = "HC1"))))
  sprintf('{"Name":"%s",\n%s}', name, paste0('"', names(fields), '":', sapply(fields, number), collapse = ",\n"))
}
writeLines(paste0("[", paste(sep = ",\n",
  case("balanced", rep(12, 8), 1),
  case("unbalanced", c(1, 2, 3, 40, 7, 1, 25, 9), 3),
  case("variance at zero", rep(10, 7), 0, centre = TRUE)
), "]"), "answers.json")
