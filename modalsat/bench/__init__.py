"""Runs provers on sets of problems, stores the results, and reports on them. Also generates such sets."""
