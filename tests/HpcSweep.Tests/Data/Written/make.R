# Writes R's share of the files in this folder; run it from here. It needs arrow, nanoparquet and writexl.

days <- c("2020-02-28", "2020-02-29", "2020-03-01")
frame <- data.frame(
  day = as.POSIXct(days, tz = "Australia/Sydney"),
  delay = as.difftime(c(48, 36, 6), units = "hours"),
  kept = c(TRUE, FALSE, TRUE),
  region = factor(c("North", "North", "South"))
)
arrow::write_parquet(frame, "r-arrow.parquet")

frame$day <- as.Date(days)
nanoparquet::write_parquet(frame, "nanoparquet.parquet", encoding = c(kept = "RLE"))

# Version 0.4.3 leaves out the header of this page of booleans, and cannot read the file itself.
nanoparquet::write_parquet(
  data.frame(R0 = rep(TRUE, 100), other = seq_len(100)),
  "nanoparquet-broken.parquet",
  options = nanoparquet::parquet_options(write_data_page_version = 2L)
)

frame$delay <- as.numeric(frame$delay, units = "days")
writexl::write_xlsx(frame, "writexl.xlsx")
