//! The methods of Martin (2016) and Bacalhau (2015).
