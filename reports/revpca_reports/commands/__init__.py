"""The commands. Each reads its options, calls the library and hands the result to a view."""
