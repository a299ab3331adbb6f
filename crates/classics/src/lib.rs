//! The classic coders that the compression papers measure, and that no maintained library offers.

mod adaptive;
mod bred;
mod cm;
mod compress;
mod dmc;
mod grammar;
mod header;
mod huffman;
mod memory;
mod order0;
mod pack;
mod ppmc;

use ltcb_codec::Family;

pub use self::compress::Uncompress;
pub use self::grammar::{Event, Grammar, Inference};
pub use self::pack::Unpack;

/// Every codec of this crate.
pub static FAMILIES: &[Family] = &[
    compress::FAMILY,
    pack::FAMILY,
    order0::FAMILY,
    dmc::FAMILY,
    bred::FAMILY,
    ppmc::FAMILY,
    grammar::SEQUITUR,
    grammar::REPAIR,
    cm::FAMILY,
];
