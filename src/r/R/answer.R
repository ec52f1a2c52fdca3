# Gathers the program's answer to one request, and shows its progress and warnings on the way.
fetch <- function(program, request, payload = raw(), progress = FALSE, shows_warnings = TRUE) {
  answer <- new.env(parent = emptyenv())
  answer$warnings_shown <- if (shows_warnings) 0 else Inf
  on.exit(close_bar(answer))
  ask(program, request, payload, function(message) {
    if (message$kind == "progress") {
      # The work is long, so a bad step should not wait for its end.
      show_warnings(answer)
      if (progress) show_progress(answer, message$done, message$total)
    } else {
      answer[[message$kind]] <- c(answer[[message$kind]], list(message))
    }
  })
  close_bar(answer)
  show_warnings(answer)
  answer
}

texts_of <- function(answer, kind) {
  vapply(answer[[kind]], function(message) message$text, "")
}

show_warnings <- function(answer) {
  while (answer$warnings_shown < length(answer$warning)) {
    answer$warnings_shown <- answer$warnings_shown + 1
    sweep_warning(answer$warning[[answer$warnings_shown]]$text)
  }
}

show_progress <- function(answer, done, total) {
  if (is.null(answer$bar) && done < total) {
    answer$bar <- utils::txtProgressBar(max = total, style = 3, file = stderr())
  }
  if (!is.null(answer$bar)) {
    utils::setTxtProgressBar(answer$bar, done)
  }
}

close_bar <- function(answer) {
  if (!is.null(answer$bar)) {
    close(answer$bar)
    answer$bar <- NULL
  }
}

# Whether this is a console, a terminal or a notebook, and no batch job's log.
is_watched <- function() {
  interactive() || isatty(stderr()) || isTRUE(getOption("jupyter.in_kernel"))
}

frame_of <- function(answer, kind) {
  pieces <- lapply(answer[[kind]], function(message) as.data.frame(nanoarrow::read_nanoarrow(message$payload)))
  if (length(pieces) == 1) pieces[[1]] else list2DF(do.call(Map, c(list(c), unname(pieces))))
}
