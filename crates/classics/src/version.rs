//! The version that the codecs of this crate report.

/// The version of a codec that is written here.
pub(crate) fn version() -> String {
    concat!("ltcb ", env!("CARGO_PKG_VERSION")).into()
}
