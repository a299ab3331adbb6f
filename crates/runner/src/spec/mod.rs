//! Codec specs: `caps+dict:order=prefix+xz:9`.

mod chain;
mod registry;
mod syntax;

use serde::{Deserialize, Serialize};

pub use registry::Registry;
pub(crate) use syntax::is_name;

use crate::{CodecInfo, Program};

/// A spec whose names, levels and keys have all been checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    label: String,
    full: String,
    /// The least that a decoder must be told.
    for_decoding: String,
    version: String,
    /// The last stage, if that is external.
    program: Option<Program>,
}

impl Spec {
    /// The spec as the user would type it, such as `ppmd:order=16`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The spec with every parameter written out.
    pub fn full(&self) -> &str {
        &self.full
    }

    pub(crate) fn for_decoding(&self) -> &str {
        &self.for_decoding
    }

    pub(crate) fn program(&self) -> Option<&Program> {
        self.program.as_ref()
    }

    pub(crate) fn find_program_here(&mut self) {
        self.program.iter_mut().for_each(Program::find_here);
    }

    /// Whether nothing runs inside the harness.
    pub(crate) fn is_lone_program(&self) -> bool {
        self.program().is_some_and(|program| program.name() == self.label)
    }

    pub(crate) fn info(&self) -> CodecInfo {
        CodecInfo {
            codec: self.label.clone(),
            spec: self.full.clone(),
            version: self.version.clone(),
            program: self.program().map(Program::info),
        }
    }
}
