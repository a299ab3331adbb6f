//! Arithmetic on measured rows and on bytes for ltcb.
