"""One problem on many threads and Dask workers, after d-Syrup and AmPharoS."""
