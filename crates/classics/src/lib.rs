//! The classic coders that the compression papers measure.
