# Writes weekly deaths of two sexes and five ages for 2015–2020: Rscript simulate.R FILE PLACES
suppressMessages(library(data.table))
args <- commandArgs(TRUE)
set.seed(1)
weeks <- data.table(year = rep(2015:2020, c(53, 52, 52, 52, 52, 53)))[, .(week = seq_len(.N)), year][, t := .I]
ages <- c("0-14", "15-64", "65-74", "75-84", "85+")
strata <- CJ(place = sprintf("Region%04d", seq_len(args[2])), sex = c("female", "male"), age = ages)
strata[, `:=`(size = runif(.N, 1e4, 9e4), rate = c(3e-4, 3e-3, 0.016, 0.045, 0.15)[match(age, ages)])]
d <- cbind(strata[rep(seq_len(.N), each = nrow(weeks))], weeks[rep(seq_len(.N), nrow(strata))])
d[, population := round(size * (1 + t / 1e4))]
d[, deaths := rpois(.N, population * rate / 52 * exp(0.12 * cos(2 * pi * t / 52.18) + 0.1 * (year == 2020)))]
fwrite(d[, .(place, sex, age, year, week, deaths, population)], args[1])
