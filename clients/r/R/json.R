# R's values to JSON and back.

to_json <- function(value) {
  text <- jsonlite::toJSON(exactly(value), auto_unbox = TRUE, json_verbatim = TRUE, na = "null", null = "null")
  enc2utf8(as.character(text))
}

# A double needs 17 significant digits, and jsonlite 1.8.4 stops at 15, so numbers are written here.
exactly <- function(value) {
  if (is.data.frame(value)) value <- as_columns(as_table(value))
  if (is.list(value)) return(lapply(value, exactly))
  if (!is.double(value)) return(value)
  bracketed <- function(items) paste0("[", paste(items, collapse = ","), "]")
  text <- ifelse(is.na(value), "null", sprintf(ifelse(is.finite(value), "%.17g", '"%g"'), value))
  if (is.matrix(value)) text <- apply(text, 1, bracketed)
  is_scalar <- length(value) == 1 && !inherits(value, "AsIs") && !is.matrix(value)
  structure(if (is_scalar) unname(text) else bracketed(text), class = "json")
}

as_strings <- function(items) vapply(items, function(item) if (is.null(item)) NA_character_ else item, "")
as_numbers <- function(items) vapply(items, function(item) if (is.null(item)) NA_real_ else item, 0)
field <- function(items, name) lapply(items, `[[`, name)

as_matrix <- function(rows, columns, row_names = NULL) {
  filled <- lapply(rows, function(row) if (is.null(row)) rep(NA_real_, length(columns)) else as_numbers(row))
  matrix(as.numeric(unlist(filled)), length(rows), length(columns), byrow = TRUE, list(row_names, columns))
}
