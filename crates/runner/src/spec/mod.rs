//! Codec specs, such as `caps+dict:order=prefix+xz:9`, looked up and built.

mod chain;
mod external;
mod groups;
mod named_files;
mod registry;
mod resolved;

pub use registry::Registry;
pub use resolved::Spec;
