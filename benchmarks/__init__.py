"""OrDet's speed beside its peers. `benchmarks/run` installs the peers and prints the table."""
