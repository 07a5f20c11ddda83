"""Private: one module per subcommand. Each imports its work inside the function, so that --help is quick."""
