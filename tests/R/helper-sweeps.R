library(hpcsweep)

decay <- list(
  parameters = list(k = 1, size = 1),
  initial = list(x = "size"),
  derivatives = list(x = "-k * x"),
  time = list(end = 2),
  grid = list(k = c(0.1, 0.5, 1)),
  outputs = list(left = "final(x)", half_life = "first_time(x < size / 2)", halves_early = "half_life < 1"),
  series = list(every = 1, columns = list("x"))
)

# A million steps a set.
slow <- list(
  parameters = list(w = 1),
  initial = list(x = 1, v = 0),
  derivatives = list(x = "v", v = "-w^2 * x"),
  time = list(end = 1000, step = 1e-3),
  outputs = list(position = "final(x)")
)

run <- function(...) run_sweep(..., plots = FALSE)

children <- function() scan(sprintf("/proc/%1$d/task/%1$d/children", Sys.getpid()), quiet = TRUE)

# The test starts in an empty folder, and must leave no process, no temporary file and no open connection.
test_tidily <- function(description, code) {
  withr::local_dir(withr::local_tempdir())
  before <- list(list.files(tempdir()), nrow(showConnections()))
  eval(bquote(testthat::test_that(.(description), .(substitute(code)))), parent.frame())
  testthat::test_that(paste(description, "(tidily)"), {
    testthat::expect_length(children(), 0)
    testthat::expect_equal(list(list.files(tempdir()), nrow(showConnections())), before)
  })
}
