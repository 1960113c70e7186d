//! Maximum-likelihood fits and their tests.
