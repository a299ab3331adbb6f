//! Codec specs, plans, isolated measurement and result files for ltcb.
