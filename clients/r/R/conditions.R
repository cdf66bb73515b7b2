# Problems and warnings, the service's and the client's own, as conditions that carry a code.

refuse <- function(..., code = "invalid_argument", status = NA_integer_) {
  stop(errorCondition(paste0(...), code = code, status = status, class = "biplot_error"))
}

warn <- function(..., code) warning(warningCondition(paste0(...), code = code, class = "biplot_warning"))

quoted <- function(names) toString(sQuote(names, FALSE), width = 200)
