"""Linear expressions, named blocks of rows, and the solvers behind them."""
