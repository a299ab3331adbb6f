use std::collections::HashSet;

use ltcb_results::CodecInfo;
use serde::{Deserialize, Serialize};

use crate::program::Program;

/// A spec whose names, levels and keys have all been checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    pub(super) label: String,
    pub(super) full: String,
    /// The least that a decoder must be told.
    pub(super) for_decoding: String,
    pub(super) version: String,
    /// The last stage, if that is external.
    pub(super) program: Option<Program>,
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

    pub(crate) fn verify_program_on_this_machine(&mut self) {
        self.program.iter_mut().for_each(Program::verify_on_this_machine);
    }

    /// Whether nothing runs inside the harness.
    pub(crate) fn is_lone_program(&self) -> bool {
        self.program.is_some() && !self.label.contains('+')
    }

    /// Leaves out each program that stands alone, with its braces unfilled, if a spec fills them.
    pub(crate) fn drop_unfilled_programs(specs: &mut Vec<Self>) {
        let programs = specs.iter().filter_map(Self::program);
        let filled = programs.filter(|program| program.has_parameters());
        let filled = HashSet::<String>::from_iter(filled.map(|program| program.name().into()));
        specs.retain(|spec| !filled.contains(&spec.label));
    }

    pub(crate) fn info(&self) -> CodecInfo {
        let mut info = CodecInfo::new(&self.label, &self.full, &self.version);
        info.program = self.program().map(Program::info);
        info
    }
}
