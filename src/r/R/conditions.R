sweep_error <- function(..., class = character()) {
  stop(errorCondition(paste0(...), class = c(class, "hpcsweep_error")))
}

program_error <- function(...) {
  sweep_error(..., class = "hpcsweep_program_error")
}

sweep_warning <- function(text) {
  warning(warningCondition(sub("warning: ", "", text, fixed = TRUE), class = "hpcsweep_warning"))
}
