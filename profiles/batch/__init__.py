"""A catalogue's rows, each planned alone and written out beside its plan."""
