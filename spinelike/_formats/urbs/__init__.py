"""Reading urbs workbooks."""
