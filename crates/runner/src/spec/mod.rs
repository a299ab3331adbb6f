//! Codec specs, such as `caps+dict:order=prefix+xz:9`, looked up and built.

mod build;
mod groups;
mod registry;
mod resolve;
mod resolved;

pub use registry::Registry;
pub use resolved::Spec;
