"""Private: what the pages about a case, its results and the validation suite say. `output` draws them."""
