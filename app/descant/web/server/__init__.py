"""The application and what every request passes through: middleware, limits, logs, metrics and errors."""
