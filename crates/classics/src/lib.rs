//! The classic coders that the compression papers measure, and that no kept library offers.

mod compress;

use ltcb_codec::Family;

/// Every codec of this crate.
pub const FAMILIES: &[Family] = &[compress::FAMILY];
