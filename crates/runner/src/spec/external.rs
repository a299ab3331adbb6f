//! The last stage of a spec, where that is a program or a library.

use ltcb_codec::StageText;
use ltcb_results::KnownTool;

use crate::library::Library;
use crate::program::{Program, known};

pub struct External {
    /// With its parameters in its commands.
    pub program: Option<Program>,
    /// At its level.
    pub library: Option<Library>,
    pub version: String,
    pub label: String,
    pub full: String,
}

impl External {
    pub fn alone(program: &Program) -> Self {
        Self::new_program(program.clone(), program.name().into(), program.name().into())
    }

    fn new_program(program: Program, label: String, full: String) -> Self {
        Self { version: program.version(), program: Some(program), library: None, label, full }
    }

    pub fn of_library(library: &Library, stage: &StageText) -> Result<Self, String> {
        let library = library.at(stage)?;
        let full = format!("{}:{}", library.name, library.level);
        let label = if stage.level.is_some() { full.clone() } else { library.name.clone() };
        Ok(Self { version: library.version(), program: None, library: Some(library), label, full })
    }

    /// `stage` is in lower case, and is one of those that the spec `typed` stands for.
    pub fn of_program(program: &Program, stage: &StageText, typed: &str) -> Result<Self, String> {
        let mut stage = stage.clone();
        stage.name = program.name().into();
        restore_case(&mut stage, typed);
        let (program, label) = (program.with_parameters(&stage)?, stage.to_string());
        stage.pairs.sort();
        Ok(Self::new_program(program, label, stage.to_string()))
    }

    pub fn of_tool(tool: &KnownTool, stage: &StageText) -> Result<Self, String> {
        let mut stage = stage.clone();
        stage.name = tool.name();
        let full = known::with_defaults(tool, &stage)?;
        let program = known::program(tool, &full)?;
        Ok(Self::new_program(program, stage.to_string(), full.to_string()))
    }
}

/// A program may tell `-X` from `-x`.
fn restore_case(stage: &mut StageText, typed: &str) {
    let parameters = typed.rsplit('+').next().and_then(|last| last.split_once([':', ',']));
    let pairs = parameters.iter().flat_map(|(_, parameters)| parameters.split(','));
    for (typed_key, typed_value) in pairs.filter_map(|pair| pair.split_once('=')) {
        let lower = (typed_key.trim().to_lowercase(), typed_value.trim().to_lowercase());
        if let Some((_, value)) = stage.pairs.iter_mut().find(|pair| **pair == lower) {
            *value = typed_value.trim().into();
        }
    }
}
