# Writes glm.csv, R's answer for equations 3 and 4: Rscript glm.R DATA
data <- commandArgs(TRUE)[1]
e <- read.csv(file.path(data, "covid/ecdc-2020-10-04.csv"), na.strings = "")
e$date <- as.Date(e$dateRep, "%d/%m/%Y")
e$name <- gsub("_", " ", e$countriesAndTerritories)
e <- e[e$name %in% read.csv(file.path(data, "bilinski/published-table1.csv"))$location_name, ]
e <- e[order(e$date), ]
code <- tapply(e$countryterritoryCode, e$name, `[`, 1)
people <- tapply(e$popData2019, e$name, `[`, 1)
e$date[e$name == "Spain" & e$date > "2020-05-22" & e$date <= "2020-06-19"] <- as.Date("2020-05-22")
w <- aggregate(deaths ~ location_name + Year + Week, get(load(file.path(data, "bilinski/weekly-deaths.RData"))), sum)
onset <- sapply(split(e, e$name), function(d) as.numeric(d$date[cumsum(d$cases) >= d$popData2019 / 1e6][1] - as.Date("2019-12-29")) %/% 7 + 1)
country <- function(name) relevel(factor(code[name]), "USA")
out <- NULL
keep <- function(table, period, fit, pattern) {
  s <- coef(summary(fit))
  s <- s[grep(pattern, rownames(s)), ]
  out <<- rbind(out, data.frame(table, place = substr(rownames(s), 2, 4), period, log_ratio = s[, 1], se = s[, 2], dispersion = summary(fit)$dispersion))
}
for (i in 1:3) {
  period <- c("start", "may10", "jun7")[i]
  d <- aggregate(deaths ~ name, e[e$date >= c("2019-01-01", "2020-05-10", "2020-06-07")[i] & e$date <= "2020-09-19", ], sum)
  d$C <- country(d$name)
  keep("rate-ratios", period, glm(deaths ~ C, poisson, d, offset = log(people[name])), "^C")
  d <- w[w$Year %in% 2015:2020 & w$Week <= 30 & w$Week >= list(onset[as.character(w$location_name)], 20, 24)[[i]], ]
  d$name <- as.character(d$location_name)
  d$C <- country(d$name)
  for (table in c("excess-ratios", "sound-ratios")) {
    family <- if (table == "sound-ratios") quasipoisson else poisson
    keep(table, period, glm(deaths ~ C * I(Year == 2020) + factor(Week), family, d, offset = log(people[name])), ":")
  }
}
out[4:6] <- signif(out[4:6], 10)
write.csv(out, "glm.csv", row.names = FALSE, quote = FALSE)
