# Makes the R and Stata files here, which all hold the same four invented rows: Rscript make.R
Sys.setenv(TZ = "Asia/Tokyo")
rows <- data.frame(date = as.Date(c("2020-01-01", "2020-02-01")), sex = rep(c("female", "male"), each = 2), deaths = c(11, 1.5, NA, 70000))

save_with <- function(name, ...) {
  table <- unclass(rows)
  table[names(list(...))] <- list(...)
  saveRDS(structure(table, class = "data.frame"), paste0(name, ".rds"))
}
labelled <- haven::labelled(c(2, 2, 1, 1), c(Male = 1, Female = 2))
save_with("local-time", date = as.POSIXct(format(rows$date)))
save_with("posixlt", date = strptime(format(rows$date), "%Y-%m-%d"))
save_with("array", deaths = array(rows$deaths))
save_with("labelled", sex = labelled)
save_with("integer64", population = bit64::as.integer64(c(5e9, 2e6, NA, 9e7)))

rows$remark <- c("a", "é", "", strrep("long ", 500))
rows$sex <- labelled
for (version in c(8, 12)) haven::write_dta(rows[1:3], sprintf("stata-%d.dta", version), version = version)
for (version in c(13, 14, 15)) haven::write_dta(rows, sprintf("stata-%d.dta", version), version = version)
