# Times farringtonFlexible on the last weeks of each row of a file of counts. Prints the seconds, then the limits.
suppressMessages(library(surveillance))
arguments <- commandArgs(TRUE)
rows <- as.matrix(read.csv(arguments[1], header = FALSE))
control <- list(
  range = tail(seq_len(ncol(rows)), as.integer(arguments[2])), b = 5, w = 3, noPeriods = 10,
  pastWeeksNotIncluded = 26, reweight = TRUE, weightsThreshold = 2.58, trend = TRUE, pThresholdTrend = 1,
  thresholdMethod = "nbPlugin", alpha = 0.005, limit54 = c(0, 4)
)
limits <- function(counts) upperbound(suppressWarnings(farringtonFlexible(sts(counts, frequency = 52), control)))
invisible(limits(rows[1, ]))
seconds <- system.time(found <- apply(rows, 1, limits))[["elapsed"]]
cat(seconds, found, "\n")
