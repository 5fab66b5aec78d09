"""A meshed network without its flows and angles, and with only the line limits that turn out to matter."""
