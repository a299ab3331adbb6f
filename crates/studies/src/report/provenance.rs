//! What was measured, with what and where.

use ltcb_report::{Note, Table};
use ltcb_results::{CodecInfo, Results, Run, UsedFile};

use crate::tables::Columns;

pub fn runs(runs: &[Run]) -> Table {
    let mut table = Columns::of(runs);
    table.text("date", "date", |run| &run.date);
    table.text("ltcb", "ltcb", |run| &run.ltcb);
    table.text("machine", "machine", |run| &run.machine.node);
    table.text("processor", "processor", |run| &run.machine.cpu);
    table.number("cores", "cores", |run| run.machine.cores);
    let mut table = table.finish().with_title("Runs");
    for Run { date, machine, compiler, command, .. } in runs {
        let command = shlex::try_join(command.iter().map(String::as_str)).unwrap_or_default();
        table.note(format!("{date}, on {}, built by {compiler}:", machine.os));
        table.note(Note::command(command));
    }
    table
}

pub fn codecs(results: &Results) -> Table {
    let mut table = Columns::of(&results.codecs);
    table.text("codec", "codec", |info| &info.codec);
    table.text("version", "version", |info| &info.version);
    table.text("spec", "spec", |info| &info.spec);
    let mut table = table.finish().with_title("Codecs");
    for CodecInfo { codec, library, linked, dictionary, model, .. } in &results.codecs {
        for UsedFile { path, sha256, .. } in
            library.iter().chain(linked).chain(dictionary).chain(model)
        {
            table.note(
                Note::new(format!("{codec} uses {path}. SHA-256: {sha256}.")).of_codec(codec),
            );
        }
    }
    // The settings of a sweep have the same commands.
    for settings in results.codecs.chunk_by(|a, b| a.program.is_some() && a.program == b.program) {
        if let Some(program) = &settings[0].program {
            let codecs = Vec::from_iter(settings.iter().map(|info| &*info.codec)).join("; ");
            let each = if settings.len() > 1 { "Each of " } else { "" };
            table.note(format!(
                "{each}{codecs} compresses with `{}` and decompresses with `{}`. SHA-256: {}.",
                program.compress, program.decompress, program.sha256
            ));
        }
    }
    table
}

pub fn files(results: &Results) -> Table {
    let mut table = Columns::of(&results.files);
    table.text("file", "file", |info| &info.file);
    table.text("corpus", "corpus", |info| &info.corpus);
    table.number("bytes", "bytes", |info| info.bytes);
    table.text("sha256", "sha256", |info| &info.sha256);
    table.finish().with_title("Files")
}
