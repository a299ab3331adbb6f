//! The version that the codec and the transforms of this crate report.

pub(crate) fn version() -> String {
    concat!("ltcb ", env!("CARGO_PKG_VERSION")).into()
}
