//! The classic coders that the compression papers measure, and that no kept library offers.

mod adaptive;
mod bred;
mod cm;
mod compress;
mod dmc;
mod header;
mod huffman;
mod order0;
mod pack;
mod ppmc;

use ltcb_codec::{Family, Result};

/// Every codec of this crate.
pub const FAMILIES: &[Family] = &[
    compress::FAMILY,
    pack::FAMILY,
    order0::FAMILY,
    dmc::FAMILY,
    bred::FAMILY,
    ppmc::FAMILY,
    cm::FAMILY,
];

/// The version of a codec that is written here.
fn version() -> String {
    concat!("ltcb ", env!("CARGO_PKG_VERSION")).into()
}

/// An empty vector with room for `capacity` items. Pages that are never used are never touched.
fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// Like `vec![item; length]`, but running out of memory is an error.
fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    let mut items = reserved(length)?;
    items.resize(length, item);
    Ok(items)
}
