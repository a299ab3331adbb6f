//! What was measured, with what and where.

use ltcb_report::{Cell, Table};
use ltcb_results::{CodecInfo, FileInfo, Results, Run, UsedFile};

use crate::tables::cells::{Field, table_of};

fn text<T: 'static>(key: &str, value: fn(&T) -> &String) -> Field<T> {
    Field::text(key, key, move |item| Some(value(item).clone()))
}

pub fn runs(runs: &[Run]) -> Table {
    let fields = [
        text("date", |run: &Run| &run.date),
        text("ltcb", |run: &Run| &run.ltcb),
        text("machine", |run: &Run| &run.machine.node),
        text("processor", |run: &Run| &run.machine.cpu),
        Field::number("cores", "cores", |run: &Run| Some(Cell::integer(run.machine.cores as u64))),
    ];
    let mut table = table_of(&fields, runs).with_title("Runs");
    for Run { date, machine, compiler, command, .. } in runs {
        let command = shlex::try_join(command.iter().map(String::as_str)).unwrap_or_default();
        table.note(format!("{date}, on {}, built by {compiler}: {command}", machine.os));
    }
    table
}

pub fn codecs(results: &Results) -> Table {
    let fields = [
        text("codec", |info: &CodecInfo| &info.codec),
        text("version", |info: &CodecInfo| &info.version),
        text("spec", |info: &CodecInfo| &info.spec),
    ];
    let mut table = table_of(&fields, &results.codecs).with_title("Codecs");
    for CodecInfo { codec, library, linked, dictionary, .. } in &results.codecs {
        for UsedFile { path, sha256, .. } in library.iter().chain(linked).chain(dictionary) {
            table.note(format!("{codec} uses {path}. SHA-256: {sha256}."));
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
    let fields = [
        text("file", |info: &FileInfo| &info.file),
        text("corpus", |info: &FileInfo| &info.corpus),
        Field::number("bytes", "bytes", |info: &FileInfo| Some(Cell::integer(info.bytes))),
        text("sha256", |info: &FileInfo| &info.sha256),
    ];
    table_of(&fields, &results.files).with_title("Files")
}
