# Writes the files beside this script. Run it here with: Rscript make.R
frame <- data.frame(
  sequence = 1:4,
  integer = c(7L, NA, -2L, 0L),
  real = c(1.5, NA, 1e10, NaN),
  text = c("Türkiye", NA, "NA", iconv("Österreich", "UTF-8", "latin1")),
  factor = factor(c("male", "female", NA, "male")),
  logical = c(TRUE, FALSE, NA, TRUE),
  date = as.Date(c("2020-12-31", NA, "1969-12-31", "2016-02-29")),
  instant = as.POSIXct(c("2020-03-01 23:30", NA, "1960-01-01 12:00", "2021-01-01 00:00"), tz = "UTC"),
  deferred = as.character(c(10, 2.5, 3, 4)),
  sorted = sort(c(3, 1, 2, 4))
)
frame$nested <- list(1, "a", NULL, 1i)
saveRDS(frame, "gzip.rds")
saveRDS(frame, "bzip2.rds", compress = "bzip2")
saveRDS(frame, "xz.rds", compress = "xz")
saveRDS(frame, "plain.rds", compress = FALSE)
saveRDS(frame, "version2.rds", version = 2)
saveRDS(frame, "ascii.rds", ascii = TRUE)
saveRDS(1:3, "vector.rds")
others <- list(y ~ x, new.env(), function(x) x + 1, as.raw(1:3), asNamespace("stats"), sum)
save(others, frame, file = "workspace.RData")
