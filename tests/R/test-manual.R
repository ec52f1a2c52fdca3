# Runs a page's R blocks in order. A text block straight after one is what it prints.
check_examples <- function(page) {
  words <- function(text) scan(text = text, what = "", quote = "", quiet = TRUE)
  blocks <- function(pattern) regmatches(page, gregexec(pattern, page, perl = TRUE))[[1]]
  writeLines(blocks("(?s)```toml\n(.*?)```")[2, 1], "sir.toml")
  examples <- blocks("(?s)```r\n(.*?)```(?:\n\n```text\n(.*?)```)?")
  session <- new.env()

  testthat::expect_gt(ncol(examples), 0)
  for (i in seq_len(ncol(examples))) {
    printed <- capture.output(source(exprs = parse(text = examples[2, i]), local = session, print.eval = TRUE))
    testthat::expect_identical(words(printed), words(examples[3, i]), label = examples[2, i])
  }
}

for (name in c("r.md", "translating.md")) {
  page <- paste(readLines(file.path("../../docs", name), encoding = "UTF-8"), collapse = "\n")
  test_tidily(paste("the examples of", name, "print what it says"), check_examples(page))
}
