"""The checks that `marginbot doctor` makes. None of them changes anything."""
