# A formula as a table and the roles of its columns.

formula_design <- function(formula, data, options) {
  if (inherits(data, "dist")) refuse("A dist has no variables for a formula. Write biplot_fit(distances, classes).")
  if (length(taken <- intersect(c("variables", "labels"), names(options)))) {
    refuse("The formula already gives the ", quoted(taken), ". Leave that option out.")
  }
  if (!is.null(data)) data <- as.data.frame(data)
  check_found(formula, data)
  aside <- intersect(side_columns(options), names(data))
  frame <- model.frame(right_side(formula, data[setdiff(names(data), aside)]), data, na.action = na.pass)
  table <- predictor_table(frame)
  predictors <- setdiff(names(table), "_row")
  categorical <- union(names(Filter(is.factor, table)), options[["categorical"]])
  check_not_names(table[intersect(categorical, predictors)])
  if (length(categorical)) options$categorical <- I(categorical)
  if (length(numeric <- setdiff(predictors, categorical))) options$variables <- I(numeric)
  table[aside] <- data[aside]

  if (length(formula) == 3) {
    parts <- crossed_parts(formula[[2]])
    classes <- lapply(parts, function(part) as.factor(eval(part, data, environment(formula))))
    options$class_column <- paste(vapply(parts, deparse1, ""), collapse = ":")
    table[[options$class_column]] <- crossed(classes, nrow(table))
  }
  is_input <- function(name) name %in% names(data) || NROW(get0(name, environment(formula))) == nrow(table)
  list(table = table, options = options, terms = terms(frame), inputs = Filter(is_input, all.vars(terms(frame))))
}

check_found <- function(formula, data) {
  if (any(c("$", "@", "::") %in% all.names(formula))) return() # all.vars() takes the name after these for a variable
  lacking <- setdiff(all.vars(formula), c(".", names(data)))
  if (length(lacking <- Filter(function(name) !exists(name, environment(formula)), lacking))) {
    refuse("The formula names ", quoted(lacking), ", which the data lack. Check names(data).", code = "unknown_column")
  }
}

# Only the terms that are kept, so that new rows need no column that the formula took away.
right_side <- function(formula, data) {
  expanded <- terms(formula, data = data)
  labels <- attr(expanded, "term.labels")
  if (!length(labels)) refuse("The formula has no variables. Name some after the ~, or write `.` for all.")
  if (any(joint <- attr(expanded, "order") > 1)) {
    refuse(
      "An interaction such as ", quoted(labels[joint][1]), " has no axis. ",
      "Write I(a * b) for a product, or interaction(a, b) for factors."
    )
  }
  reformulate(labels, env = environment(formula))
}

predictor_table <- function(frame) {
  frame[] <- lapply(frame, function(column) {
    if (is.character(column) || is.logical(column)) return(factor(column))
    if (is.factor(column)) column else unclass(column)
  })
  as_table(frame)
}

check_not_names <- function(factors) {
  naming <- Filter(function(column) length(column) > 2 && !anyDuplicated(column), factors)
  if (length(naming)) {
    name <- names(naming)[1]
    refuse(quoted(name), " has another label in every row. Give it as `id_column`, or take it out of the formula.")
  }
}

crossed_parts <- function(side) {
  if (is.call(side) && deparse1(side[[1]]) %in% c(":", "+", "*", "(")) {
    unlist(lapply(as.list(side)[-1], crossed_parts))
  } else {
    list(side)
  }
}

# Crossed here, and not by the service, which cannot know the order of each factor's levels.
crossed <- function(factors, rows) {
  if (any(lengths(factors) != rows)) {
    refuse("There are ", setdiff(lengths(factors), rows)[1], " classes for ", rows, " rows. Give one for each row.")
  }
  classes <- interaction(factors, sep = ":", lex.order = TRUE, drop = TRUE)
  combinations <- unique(list2DF(setNames(factors, seq_along(factors))))
  if (nlevels(classes) < sum(complete.cases(combinations))) {
    refuse("Two combinations of the classes spell alike. Take the colons out of their labels.")
  }
  classes
}

new_formula_table <- function(fit, newdata) {
  if (!is.list(newdata)) newdata <- as.data.frame(newdata)
  # model.frame() would take a variable of the same name from the workspace instead.
  if (length(lacking <- setdiff(fit$inputs, names(newdata)))) {
    refuse("`newdata` lacks ", quoted(lacking), ". Give every column that the formula uses.", code = "missing_columns")
  }
  table <- predictor_table(model.frame(fit$terms, newdata, na.action = na.pass))
  aside <- intersect(side_columns(fit$options), names(newdata))
  table[aside] <- newdata[aside]
  table
}
