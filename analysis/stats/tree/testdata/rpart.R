# Writes each data set with rpart's fitted values. airquality, mtcars and swiss are from R's datasets package.
library(rpart)
keep <- function(name, d, minsplit = 20, minbucket = round(minsplit / 3), cp = 0.01) {
  names(d)[1] <- "y"
  fit <- rpart(y ~ ., d, minsplit = minsplit, minbucket = minbucket, cp = cp, xval = 0)
  file <- sprintf("%s_%d_%d_%g.csv", name, minsplit, minbucket, cp)
  write.csv(cbind(fitted = signif(predict(fit, d), 10), d), file, row.names = FALSE, quote = FALSE, na = "NaN")
}
simulate <- function(n, missing, digits) {
  x <- matrix(rnorm(n * 4), n) + rnorm(n)
  y <- 2 * (x[, 1] > 0) + x[, 2] * x[, 3] / 2 + rnorm(n)
  x[runif(n * 4) < missing] <- NA
  data.frame(y = round(y, 4), round(x, digits))
}
set.seed(1)
keep("airquality", airquality)
keep("mtcars", mtcars, minsplit = 12)
keep("swiss", swiss, minsplit = 9)
keep("complete", simulate(200, 0, 3))
keep("ties", simulate(150, 0, 0), cp = 0.002)
keep("missing", simulate(200, 0.15, 2))
keep("sparse", simulate(150, 0.4, 1), minsplit = 15, minbucket = 6, cp = 0.005)
keep("pruned", simulate(150, 0.05, 2), minsplit = 10, cp = 0.04)
