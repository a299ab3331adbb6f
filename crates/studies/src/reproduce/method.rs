//! How each published figure would be measured, or why it cannot be.

use super::coders::{Coder, Coders, PAQ8H, preprocessing};
use super::counts::Count;
use crate::published::{KnownFile, PaperTable};

/// The original and compressed bytes of each of a method's files.
pub type Sizes<'a> = &'a [(f64, f64)];
type Formula = fn(Sizes) -> f64;

/// `spec` is the coder's, after any transforms. `is_size` says that less is better, and is false for
/// a ratio of two sizes.
pub enum Method {
    Compressed { coder: Coder, spec: String, files: Vec<String>, formula: Formula, is_size: bool },
    Counted { file: String, count: Count, key: String },
}

const BYTES: Formula = |sizes| sizes[0].1;
const MEAN_BPC: Formula = |sizes| 8.0 * sizes.iter().map(ratio).sum::<f64>() / sizes.len() as f64;

fn ratio((original, compressed): &(f64, f64)) -> f64 {
    compressed / original
}

fn first_over_second(sizes: Sizes) -> f64 {
    ratio(&sizes[0]) / ratio(&sizes[1])
}

/// Whether a table has its programs across, or down. None if it lists none.
pub fn has_programs_across(table: &PaperTable) -> Option<bool> {
    match &*table.name {
        "arnold-bell-2" | "glza-enwik9" | "mahoney-clean-text" => Some(false),
        name => (name == "arnold-bell-5" || name.starts_with("glza-")).then_some(true),
    }
}

pub struct Methods<'a> {
    pub tables: &'a [&'a PaperTable],
    pub files: &'a [KnownFile],
    pub coders: &'a Coders,
}

impl Methods<'_> {
    pub fn of(&self, table: &PaperTable, row: &str, column: &str) -> Result<Method, String> {
        let coder = |program| self.coders.of(program);
        let size_after = |transforms: String, coder: Coder, files, formula| {
            let spec = transforms + &coder.spec;
            Ok(Method::Compressed { coder, spec, files, formula, is_size: true })
        };
        let size = |coder, files, formula| size_after(String::new(), coder, files, formula);
        let counted = |file: &str, count, key: &str| {
            Ok(Method::Counted { file: file.into(), count, key: key.into() })
        };
        match (&*table.name, column) {
            ("arnold-bell-1", _) => Err("it is a survey of papers, and not a measurement".into()),
            ("arnold-bell-2", "Calgary") => size(coder(row)?, self.members("calgary"), MEAN_BPC),
            ("arnold-bell-2", _) => Err("no copy of the Ghost Lake corpus is known".into()),
            ("arnold-bell-3" | "arnold-bell-4", _) => {
                Err("the paper does not list the files of its sets".into())
            }
            ("glza-summary", _) => size(coder(column)?, self.summarized(row), MEAN_BPC),
            ("glza-enwik9", "bytes") => size(coder(row)?, vec!["enwik9".into()], BYTES),
            ("glza-enwik9", _) => {
                Err("times and memory belong to the paper's machine and build".into())
            }
            ("mahoney-files", _) => counted(row, Count::Length, column),
            ("mahoney-words", _) => counted("enwik9", Count::Words, row),
            ("mahoney-models", _) => counted("enwik9", Count::Models, &format!("{row} {column}")),
            ("mahoney-stemming", _) => counted("enwik9", Count::Models, row),
            ("mahoney-cleaning", _) => {
                let step = table.rows.iter().take_while(|cells| cells[0] != row).count();
                counted("enwik8", Count::Cleaning, &step.to_string())
            }
            ("mahoney-clean-text", _) => clean_against_raw(coder(row)?, column),
            ("preprocessing-1", _) => {
                let codewords = if column == "ENWIK8" { 64 } else { 80 };
                let transforms = preprocessing(row, codewords);
                size_after(transforms, coder(PAQ8H)?, vec!["enwik8".into()], BYTES)
            }
            ("preprocessing-2", _) => {
                let file = format!("{}.txt", column.to_lowercase());
                size_after(preprocessing(row, 80), coder(PAQ8H)?, vec![file], BYTES)
            }
            // The rest have files down and programs across.
            _ => size(coder(column)?, files_of(table, row), MEAN_BPC),
        }
    }

    fn members(&self, corpus: &str) -> Vec<String> {
        let members = self.files.iter().filter(|file| file.corpus == corpus);
        members.map(|file| file.name.clone()).collect()
    }

    /// The files behind a row of the GLZA paper's opening table.
    fn summarized(&self, row: &str) -> Vec<String> {
        let corpus =
            row.trim_start_matches("LTCB ").split(' ').next().unwrap_or(row).to_lowercase();
        match self.tables.iter().find(|table| table.name == format!("glza-{corpus}")) {
            Some(table) if row.ends_with("(Text 6)") => files_of(table, "Textiest 6 Average"),
            _ => self.members(&corpus),
        }
    }
}

/// A row's one file or, for an average, the first so many of the table, or all.
fn files_of(table: &PaperTable, row: &str) -> Vec<String> {
    let is_average = |name: &str| name.ends_with("Average");
    let released = |name: &str| match name {
        "asyoulikeit" => "asyoulik.txt".to_owned(),
        "my-grammar.lisp" => "grammar.lsp".to_owned(),
        _ => name.to_owned(),
    };
    if !is_average(row) {
        return vec![released(row)];
    }
    let count = row.split(' ').find_map(|word| word.parse().ok()).unwrap_or(usize::MAX);
    let names = table.rows.iter().map(|cells| &*cells[0]).filter(|name| !is_average(name));
    names.take(count).map(released).collect()
}

fn clean_against_raw(coder: Coder, column: &str) -> Result<Method, String> {
    let error: Formula = |sizes| first_over_second(sizes) - first_over_second(&sizes[2..]);
    let (files, formula, is_size): (&[&str], Formula, _) = match column {
        "fil9 ratio" => (&["fil9"], |sizes| ratio(&sizes[0]), true),
        "t8/e8" => (&["text8", "enwik8"], first_over_second, false),
        "f9/e9" => (&["fil9", "enwik9"], first_over_second, false),
        "error" => (&["text8", "enwik8", "fil9", "enwik9"], error, false),
        _ => (&[column], BYTES, true),
    };
    let files = files.iter().map(|file| (*file).to_owned()).collect();
    Ok(Method::Compressed { spec: coder.spec.clone(), coder, files, formula, is_size })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::coders::Role;

    #[test]
    fn gzips_published_sizes_give_its_published_ratios() {
        let size = |file: &String| match &**file {
            "text8" => (1e8, 33_048_240.0),
            "enwik8" => (1e8, 36_445_248.0),
            "fil9" => (713_069_767.0, 213_697_635.0),
            _ => (1e9, 322_591_995.0),
        };
        let figures = ["t8/e8", "fil9 ratio", "f9/e9", "error"].map(|column| {
            let [program, spec, codec_name] = ["gzip"; 3].map(String::from);
            let (role, is_built_in) = (Role::Same, true);
            let coder = Coder { program, spec, codec_name, is_built_in, role, is_chosen: false };
            let method = clean_against_raw(coder, column);
            let Ok(Method::Compressed { files, formula, .. }) = method else { panic!("{column}") };
            format!("{:.4}", formula(&Vec::from_iter(files.iter().map(size))))
        });
        assert_eq!(figures, ["0.9068", "0.2997", "0.9290", "-0.0222"]);
    }
}
