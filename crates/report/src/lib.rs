//! One table model written in every format for ltcb.
