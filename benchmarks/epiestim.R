# Times EpiEstim's Rt on every country, then on one of them again and again. Prints both, in seconds.
suppressMessages(library(EpiEstim))
rows <- read.csv(commandArgs(TRUE)[1])
series <- lapply(split(rows$Confirmed, rows$Country), function(total) pmax(diff(c(0, total)), 0))
estimate <- function(cases) suppressWarnings(suppressMessages(
  estimate_R(cases, method = "parametric_si", config = make_config(list(mean_si = 3.96, std_si = 4.75)))
))
all <- system.time(for (cases in series) estimate(cases))[["elapsed"]]
one <- median(replicate(21, system.time(estimate(series[["Cuba"]]))[["elapsed"]]))
cat(all, one, "\n")
