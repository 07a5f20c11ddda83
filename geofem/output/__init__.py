"""Private: tables, ParaView files, plots and pages."""
