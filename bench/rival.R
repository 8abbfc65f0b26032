# R's side of each comparison: Rscript rival.R TASK INPUT. Tasks timed from inside print their seconds.
args <- commandArgs(TRUE)
# The least of five means, each of n calls.
seconds <- function(n, work) cat(min(replicate(5, system.time(for (i in seq_len(n)) work())[["elapsed"]])) / n, "\n")
waves <- function(t, s) cbind(1, t, cos(2 * pi * s), sin(2 * pi * s), cos(4 * pi * s), sin(4 * pi * s))
# The same fixed, irregular numbers as in bench_test.go.
noise <- function(i) sin(i * i)

switch(args[1],
  excess = {
    suppressMessages(library(data.table))
    d <- fread(args[2])
    d[, t := (seq_len(.N) * 7 - 6.5) / 365.25, .(place, sex, age)]
    fwrite(d[, {
      x <- waves(t, t)
      train <- year < 2020
      fit <- glm.fit(x[train, ], deaths[train], offset = log(population[train]), family = quasipoisson())
      expected <- sum(population[!train] * exp(x[!train, ] %*% fit$coefficients))
      half <- 1.96 * sqrt(expected * sum(fit$weights * fit$residuals^2) / fit$df.residual)
      excess <- sum(deaths[!train]) - expected
      .(observed = sum(deaths[!train]), expected, excess, lower = excess - half, upper = excess + half)
    }, .(place, sex, age)], "")
  },
  load = seconds(1, function() readRDS(file.path(args[2], "stmf/input-2023-02.rds"))),
  bootstrap = {
    x <- cbind(noise(1:31), noise(1:31) + noise(32:62))
    seconds(1, function() boot::boot(x, function(d, i) cor(d[i, 1], d[i, 2], method = "spearman"), 2000))
  },
  mixed = {
    suppressMessages(library(lme4))
    i <- 1:1000
    d <- data.frame(a = noise(i), b = noise(i + 1000), g = i %% 20)
    d$y <- d$a + noise(d$g) + noise(i + 2000)
    seconds(10, function() lmer(y ~ a * b + (1 | g), d))
  },
  spline = {
    i <- 1:260
    y <- round(500 + 60 * cos(i / 8.3) + 30 * noise(i))
    seconds(20, function() glm.fit(splines::ns(i, knots = seq(1, 260, length.out = 62)[2:61], intercept = TRUE), y, family = poisson()))
  },
  tables = { # the numbers of Tables S3 and S4 of islam-excess, for the places given after the folder
    suppressMessages(library(data.table))
    d <- as.data.table(get(load(file.path(args[2], "stmf/output-2021-05.RData"))))
    d <- d[region_iso %in% args[-(1:2)] & year %in% 2016:2020 & week <= 52 & !is.na(deaths)][, t := year - 2016 + week / 52]
    weekly <- d[, {
      x <- waves(t, week / 52)
      train <- year < 2020
      fit <- glm.fit(x[train, ], deaths[train], offset = log(personweeks[train]), family = quasipoisson())
      expected <- personweeks * exp(drop(x %*% fit$coefficients))
      basis <- splines::ns(t, knots = seq(min(t), max(t), length.out = 62)[2:61], intercept = TRUE)
      smooth <- glm.fit(basis, deaths, offset = log(expected), family = quasipoisson())
      .(year, observed = deaths, expected, change = smooth$fitted.values / expected - 1)
    }, .(region_iso, sex, age_start)]
    fwrite(weekly[year == 2020, .(excess = sum(observed - expected), half = 1.96 * sqrt(sum(expected))), .(region_iso, sex, age_start)], "")
    fwrite(weekly[year < 2020, .(mad = mad(change)), .(region_iso, sex)], "")
  }
)
