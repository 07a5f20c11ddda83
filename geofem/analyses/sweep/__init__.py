"""Private: parameter studies. A plan of runs, workers that do them, a journal, and their statistics."""
