page <- paste(readLines("../../docs/r.md", encoding = "UTF-8"), collapse = "\n")

test_tidily("the manual's R blocks print the text blocks that follow them", {
  words <- function(text) scan(text = text, what = "", quote = "", quiet = TRUE)
  blocks <- function(pattern) regmatches(page, gregexec(pattern, page, perl = TRUE))[[1]]
  writeLines(blocks("(?s)```toml\n(.*?)```")[2, 1], "sir.toml")
  examples <- blocks("(?s)```r\n(.*?)```(?:\n\n```text\n(.*?)```)?")
  session <- new.env()

  expect_gt(ncol(examples), 0)
  for (i in seq_len(ncol(examples))) {
    printed <- capture.output(source(exprs = parse(text = examples[2, i]), local = session, print.eval = TRUE))
    expect_identical(words(printed), words(examples[3, i]), label = examples[2, i])
  }
})
