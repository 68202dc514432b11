//! Questions that take several runs to answer: comparisons, sweeps and what-ifs.
