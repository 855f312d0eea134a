# The plain average of auto.arima, ets and thetaf from R's forecast package, for benchmarks/accuracy.py.
# In, a series a line: period, horizon, values. Out: CPU seconds, then the forecasts, lower limits and upper limits.
suppressMessages(library(forecast))
level <- as.numeric(commandArgs(trailingOnly = TRUE))
for (line in readLines("stdin")) {
  numbers <- scan(text = line, quiet = TRUE)
  x <- ts(numbers[-(1:2)], frequency = numbers[1])
  h <- numbers[2]
  seconds <- system.time(each <- list(
    forecast(auto.arima(x), h, level = level), forecast(ets(x), h, level = level), thetaf(x, h, level = level)
  ), gcFirst = FALSE)[["user.self"]]
  average <- function(part) Reduce(`+`, lapply(each, function(one) as.numeric(one[[part]]))) / length(each)
  cat(seconds, average("mean"), average("lower"), average("upper"), "\n")
}
