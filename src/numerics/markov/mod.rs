//! Continuous-time Markov chains.
