"""Interest, discounting, annuities and lifetimes, under SpineOpt's convention or urbs's."""
