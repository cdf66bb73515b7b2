# What is said of a biplot, in print and under a picture.

UNCHECKED <- "The separation was not checked on held-out samples, and may be overstated."
# What each warning means for the reader of a figure, who has no options to set. The gravest comes first.
DOUBTS <- c(
  separation_overstated = "The fitted separation does not hold up on samples that the fit has not seen.",
  weak_separation = "The classes differ no more than chance would explain.",
  validation_skipped = UNCHECKED,
  repeated_units = "Some samples seem to be repeats of others, which flatters the separation and the accuracy.",
  constant_within_classes = "A variable that tells the classes apart perfectly was left out.",
  collinear_but_for_rounding = "A combination of variables varies only by rounding, which can distort the picture.",
  dominant_variable = "One variable holds nearly all the variance, so the picture shows little else."
)

percent <- function(share, digits = 1) sprintf("%.*f%%", digits, 100 * share)

doubts <- function(geometry) {
  codes <- as_strings(field(geometry$warnings, "code"))
  if ("few_rows_per_variable" %in% codes && is.null(geometry$measures$validation)) {
    codes <- c(codes, "validation_skipped")
  }
  unname(DOUBTS[names(DOUBTS) %in% codes])
}

accuracy_sentence <- function(validation) {
  if (is.null(validation)) return(NULL)
  sprintf(
    "Held-out accuracy%s %s, against %s by chance.",
    if (validation$by_unit) " by unit" else "", percent(validation$accuracy), percent(validation$chance_accuracy)
  )
}

evidence <- function(fit) {
  measures <- fit$geometry$measures
  c(
    if (isTRUE(fit$options[["held_out"]])) "Each point is held out: it is placed by a fit that had not seen it.",
    accuracy_sentence(measures$validation),
    sprintf("The display agrees with the classifier on %s of samples.", percent(measures$region_agreement))
  )
}

is_of_summary <- function(geometry) "fitted_from_summary" %in% as_strings(field(geometry$warnings, "code"))

heading <- function(fit) {
  count <- if (nrow(fit$samples) && !is_of_summary(fit$geometry)) nrow(fit$samples) else sum(fit$means$size)
  sprintf("A %dD %s biplot of %.0f samples", fit$geometry$dimensions, fit$geometry$method, count)
}

mark_notes <- function(geometry) {
  c(
    if (is_of_summary(geometry)) "Fitted to a summary: any points and bags show only the rows sent with it.",
    if (length(geometry$means$classes)) "Large markers are class means.",
    if ("interpolation" %in% as_strings(field(geometry$axes, "kind"))) "Axes marked * are for interpolation only."
  )
}

# The worst is named, since it is the one not to read.
axis_notes <- function(geometry, drawn) {
  total <- length(geometry$axis_choice$variables)
  axes <- Filter(function(axis) axis$variable %in% drawn && !is.null(axis$reading_error), geometry$axes)
  worst <- axes[which.max(as_numbers(field(axes, "reading_error")))]
  c(
    if (length(drawn) && length(drawn) < total) sprintf("Showing %d of %d axes.", length(drawn), total),
    sprintf(
      "Relative squared error in reading samples: up to %s (%s).",
      percent(as_numbers(field(worst, "reading_error")), 0), as_strings(field(worst, "variable"))
    )
  )
}

dimension_titles <- function(fit) {
  shares <- as_numbers(fit$geometry$measures$dimension_shares)[seq_len(fit$geometry$dimensions)]
  numbers <- if (is.null(fit$options[["components"]])) seq_along(shares) else unlist(fit$options[["components"]])
  ifelse(is.na(shares), "", sprintf("Dimension %s (%s)", numbers, percent(shares)))
}
