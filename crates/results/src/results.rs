//! Measured rows, with all that is needed to repeat them.

use std::collections::HashMap;
use std::path::PathBuf;

use ltcb_codec::Key;
use ltcb_files::hide_credentials;

use crate::description::add_new;
use crate::{
    CodecChoice, CodecInfo, Conditions, FileInfo, NamedFile, ProgramCommands, Row, Run,
    RunDescription, Status, UsedFile, YARDSTICK,
};

/// Everything that a run found.
#[derive(Clone, Debug, PartialEq)]
pub struct Results {
    /// When, where and how it ran.
    pub run: Run,
    /// The codecs of the plan, whether or not they have rows yet.
    pub codecs: Vec<CodecInfo>,
    /// The files of the plan, whether or not they have rows yet.
    pub files: Vec<FileInfo>,
    /// At most one row for each file and codec.
    pub rows: Vec<Row>,
}

impl Results {
    /// Results with no rows yet.
    pub fn new(run: Run, codecs: Vec<CodecInfo>, files: Vec<FileInfo>) -> Self {
        Self { run, codecs, files, rows: Vec::new() }.without_credentials()
    }

    /// Hides them in all text that the user typed or a program printed.
    pub(crate) fn without_credentials(mut self) -> Self {
        let Run { command, resumed, .. } = &mut self.run;
        let words = command.iter_mut().chain(resumed.iter_mut().flat_map(|run| &mut run.command));
        let programs = self.codecs.iter_mut().flat_map(|info| &mut info.program);
        let commands =
            programs.flat_map(|program| [&mut program.compress, &mut program.decompress]);
        let reasons = self.rows.iter_mut().flat_map(|row| &mut row.reason);
        words.chain(commands).chain(reasons).for_each(|text| *text = hide_credentials(text));
        self
    }

    /// The description of the run that gives these rows.
    ///
    /// Manifests and paths are as they were typed. Format version 1 does not have them, so of its
    /// data only the built-in corpora are named.
    pub fn description(&self, is_built_in: impl Fn(&str) -> bool) -> RunDescription {
        let mut description =
            RunDescription { settings: self.run.settings.clone(), ..RunDescription::default() };
        description.exclude.clone_from(&self.run.exclude);
        let mut corpora = Vec::new();
        add_new(&mut corpora, self.files.iter().map(FileInfo::plain_corpus));
        let built_in = corpora.into_iter().filter(|name| is_built_in(name));
        description.corpora.extend(built_in.map(Into::into));
        for run in self.run.resumed.iter().chain([&self.run]) {
            add_new(&mut description.corpora, run.manifests.iter().cloned());
            add_new(&mut description.paths, run.paths.iter().map(PathBuf::from));
        }
        add_new(&mut description.codecs, self.codecs.iter().flat_map(choices_for_codec));
        add_new(&mut description.codecs, self.codecs.iter().filter_map(library_of));
        for info in &self.codecs {
            let dictionary = named_by(info, Key::DICTIONARY.name, info.dictionary.as_ref());
            add_new(&mut description.dictionaries, dictionary.into_iter());
            add_new(
                &mut description.models,
                named_by(info, Key::MODEL, info.model.as_ref()).into_iter(),
            );
        }
        description
    }

    /// What the rows were measured under.
    pub fn conditions(&self) -> Conditions {
        Conditions::new(&self.run.settings, &self.rows)
    }

    /// The corpora of the files, each once, in order.
    pub fn corpora(&self) -> Vec<&str> {
        let mut corpora = Vec::new();
        add_new(&mut corpora, self.files.iter().map(|file| &*file.corpus));
        corpora
    }

    /// The labels of the codecs, in order.
    pub fn labels(&self) -> Vec<&str> {
        self.codecs.iter().map(|info| &*info.codec).collect()
    }

    /// Whether no row has failed.
    pub fn are_ok(&self) -> bool {
        self.rows.iter().all(|row| row.status == Status::Ok)
    }

    /// Makes every speed on a file relative to that file's own row of the yardstick, so that it is
    /// exactly the ratio of the two times. A row from another processor keeps the yardstick that
    /// was measured there.
    pub fn share_yardsticks(&mut self) {
        let yardsticks = self.rows.iter().filter(|row| row.codec == YARDSTICK && row.is_timed());
        let yardsticks = Vec::from_iter(yardsticks.cloned());
        let by_file: HashMap<_, _> = yardsticks.iter().map(|row| (row.key(), row)).collect();
        for row in &mut self.rows {
            let yardstick = by_file.get(&(&*row.corpus, &*row.file, YARDSTICK)).copied();
            if let Some(yardstick) = yardstick.filter(|yardstick| yardstick.cpu == row.cpu) {
                row.set_yardstick(yardstick);
            }
        }
    }

    /// Puts the rows in the order of the files and, within a file, of the codecs.
    pub fn sort(&mut self) {
        let files: HashMap<_, _> = self.files.iter().map(FileInfo::key).zip(0_usize..).collect();
        let codecs: HashMap<_, _> = self.codecs.iter().map(|c| &*c.codec).zip(0_usize..).collect();
        self.rows.sort_by_cached_key(|row| {
            (files.get(&(&*row.corpus, &*row.file)).copied(), codecs.get(&*row.codec).copied())
        });
    }
}

fn library_of(info: &CodecInfo) -> Option<CodecChoice> {
    let name = info.typed_stages()?.codec.name;
    Some(CodecChoice::Library(NamedFile::new(&name, &info.library.as_ref()?.path)))
}

/// `file` under the name that the codec's `key` gave it.
fn named_by(info: &CodecInfo, key: &str, file: Option<&UsedFile>) -> Option<NamedFile> {
    Some(NamedFile::new(info.typed_stages()?.codec.value(key)?, &file?.path))
}

/// What a run must name to get a codec's rows: its spec, its program, or both.
fn choices_for_codec(info: &CodecInfo) -> Vec<CodecChoice> {
    let spec = CodecChoice::Spec(info.codec.clone());
    let users = info.program.as_ref().filter(|program| !program.known_tool);
    let (Some(program), Some(text)) = (users, info.typed_stages()) else {
        return vec![spec];
    };
    let program = ProgramCommands::new(&text.codec.name, &program.compress, &program.decompress);
    let program = CodecChoice::Program(program);
    if info.codec == text.codec.name { vec![program] } else { vec![spec, program] }
}
