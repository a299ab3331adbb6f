//! Why figures differ from the published ones. `docs/reproduce.md` has the experiments.

use super::coders::Coder;

/// The cause of the differences in some cells. The first that fits a cell is taken.
struct Reason {
    /// Tables whose names start so.
    tables: &'static str,
    /// The first name of the program or, for a figure that needs none, the column.
    program: &'static str,
    /// Empty for every row.
    rows: &'static [&'static str],
    cause: &'static str,
}

const fn reason(
    tables: &'static str,
    program: &'static str,
    rows: &'static [&'static str],
    cause: &'static str,
) -> Reason {
    Reason { tables, program, rows, cause }
}

/// Where a paper disagrees with itself. These hold whatever program is measured.
const SLIPS: &[Reason] = &[
    reason(
        "glza-summary",
        "PPMd",
        &["Canterbury", "Large Canterbury"],
        "The paper disagrees with itself: its own tables give 1.98 for Canterbury and 1.55 for the \
         large corpus.",
    ),
    reason("glza-summary", "PPMd", &["Canterbury (Text 6)"], TEXTY_8),
    reason("glza-summary", "ppmC-896", &["Canterbury (Text 6)"], TEXTY_8),
    reason(
        "mahoney-models",
        "vocabulary",
        &["twice-1-gram"],
        "The page disagrees with itself: its table of ranks has 481,186 words that occur three \
         times or more.",
    ),
];

const TEXTY_8: &str = "A slip in the paper: this is its Canterbury table's average of eight texts. \
                       That of six is 2.47 for ppmC-896 and 2.23 for PPMd.";
const OTHER_CALGARY: &str = "The paper's Calgary seems to hold another pic. With Table 5's figures \
                             for ptt5.pm in its place, PPMC is 2.28 and gzip 2.67, as published, \
                             and the rest are within 1.4%. All 18 files give larger gaps.";

/// These hold only for the spec that ltcb chooses itself.
const REASONS: &[Reason] = &[
    reason("arnold-bell-2", "PPMC", &[], OTHER_CALGARY),
    reason("arnold-bell-2", "bred", &[], OTHER_CALGARY),
    reason("arnold-bell-2", "gzip", &[], OTHER_CALGARY),
    reason("arnold-bell-2", "compress", &[], OTHER_CALGARY),
    reason(
        "arnold-bell-5",
        "gzip",
        &["my-grammar.lisp"],
        "The gzip tool stores the file's name, and ours does not. With those 12 bytes it is 2.68.",
    ),
    reason(
        "arnold-bell-5",
        "compress",
        &["plrabn12.txt"],
        "The rule for clearing a full table. Ours, like ncompress 4.2, keeps it while the ratio \
         does not fall. Clearing it unless the ratio rises gives 3.378.",
    ),
    reason(
        "arnold-bell-5",
        "PPMC",
        &["my-grammar.lisp"],
        "Our header is 7 of the 1,121 bytes. Without it the figure agrees.",
    ),
    reason(
        "arnold-bell",
        "DMC",
        &[],
        "The model starts again when its memory is full, and the paper does not give the amount. \
         With dmc:mem=875K, all six files are within 0.8%.",
    ),
    reason(
        "arnold-bell",
        "bred",
        &["fields.c", "my-grammar.lisp"],
        "20 to 40 bytes in a file of one block, so the block size is ruled out. The likely cause \
         is that our header and our way to store the Huffman code are not Wheeler's.",
    ),
    reason(
        "arnold-bell",
        "bred",
        &[],
        "The paper does not give the block size. With bred:block=90K, the four long texts are \
         within 1.3%.",
    ),
    reason(
        "glza",
        "GLZA",
        &["kennedy.xls", "geo"],
        "glz applies its delta transform to these tables of numbers. With delta=off, over a third \
         of the gap goes.",
    ),
    reason(
        "glza",
        "GLZA",
        &[],
        "glz goes beyond the paper: it joins wrapped lines, parses again by the shortest path, and \
         predicts from more context. With the keys lines=off, columns=off, rounds=0, words=off, \
         cost=7, model=characters and order1=off, the Calgary and Canterbury texts fall on both \
         sides of the published figures.",
    ),
    reason(
        "glza",
        "SEQUITUR",
        &[],
        "The coder is ours. Other ways to send the same grammars moved the Calgary texts by up to \
         7%, most of all progp and trans.",
    ),
    reason(
        "glza",
        "IRR-S",
        &[],
        "Another program: glz as a plain grammar under an order-0 model. Scoring by bits, with \
         power=0, is further from the figures of the long texts.",
    ),
    reason(
        "glza",
        "GRZIP-2",
        &[],
        "Another method. GRZIP-2 improves SEQUENTIAL, which like SEQUITUR builds its grammar as it \
         reads, and sequitur has no settings to try.",
    ),
    reason(
        "glza",
        "LZHAM",
        &[],
        "Another format of LZ77 with a large window. No level of zstd, brotli or lzma that was \
         tried follows LZHAM on both texts and binary files, and its smallest files are larger \
         than all of theirs.",
    ),
    reason(
        "glza",
        "PLZMA",
        &[],
        "PLZMA is a closed variant of LZMA, run with the settings that suit enwik9. Position bits \
         are a part of the gap: with pb=0, 7-Zip's LZMA is within 1% on obj2 and geo, and 7% on \
         kennedy.xls. Neither our header nor lc=8 explains the rest.",
    ),
    reason(
        "glza",
        "ppmC-896",
        &["BOOK1", "BOOK2", "NEWS", "GEO", "world192.txt"],
        "These files fill the model, so they depend on when it starts again. The published figures \
         of the texts lie between ours with mem=896K and with no limit.",
    ),
    reason(
        "glza",
        "ppmC-896",
        &["PIC", "ptt5"],
        "The fax page needs large counts, and ours go up to 65,535. Halving them at a total of \
         1,024 gives 0.95.",
    ),
    reason(
        "glza",
        "ppmC-896",
        &[],
        "No cause was found. Order 3 fits most small texts within 0.5%. Orders 4 and 5, other \
         amounts of memory, and halving the counts at totals from 64 to 16,384 do not fit the \
         rest.",
    ),
    reason(
        "glza",
        "PPMd",
        &["xargs.1", "fields.c", "grammar.lsp"],
        "Mostly the header: PPMd's has 16 bytes and the file's name, and ours has about 8. Variant \
         J itself gives the published figures.",
    ),
    reason(
        "glza",
        "PPMd",
        &[],
        "ppmd8 is variant I, and the paper's is variant J. A build of variant J gives the published \
         figures, kennedy.xls's included.",
    ),
    reason(
        "preprocessing-2",
        "PAQ8h",
        &["Frequency", "Prefix", "Suffix"],
        "Beside the gap between the mixers, a list of every word costs more here. That depends on \
         the last stage: on asyoulik.txt it costs about 10% before ppmd8 and 6% before cm, against \
         the paper's 3%. Prefix replacement is ruled out.",
    ),
    reason(
        "preprocessing-2",
        "PAQ8h",
        &[],
        "cm is another context mixer than PAQ8h. The gap is there in the first row, with no \
         transform, so compare the rows with each other.",
    ),
];

/// Why a cell differs, as far as that is known.
pub fn of(table: &str, row: &str, column: &str, coder: Option<&Coder>) -> &'static str {
    let program = coder.map_or(column, |coder| &coder.program);
    let fits = |reason: &&Reason| {
        table.starts_with(reason.tables)
            && reason.program == program
            && (reason.rows.is_empty()
                || reason.rows.iter().any(|one| one.eq_ignore_ascii_case(row)))
    };
    let is_chosen = coder.is_some_and(|coder| coder.is_chosen);
    let (reasons, otherwise) = match is_chosen {
        true => (&[][..], "You chose what measured this, so no cause has been looked for."),
        false => (REASONS, "No cause has been looked for: that takes enwik8 or enwik9."),
    };
    SLIPS.iter().chain(reasons).find(fits).map_or(otherwise, |reason| reason.cause)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::published;

    #[test]
    fn every_reason_is_about_cells_that_exist() {
        let tables =
            Vec::from_iter(published::papers().unwrap().into_iter().flat_map(|p| p.tables));
        for Reason { tables: start, program, rows, .. } in SLIPS.iter().chain(REASONS) {
            let tables = tables.iter().filter(|table| table.name.starts_with(start));
            let row_names = Vec::from_iter(tables.clone().flat_map(|t| &t.rows).map(|r| &*r[0]));
            let has_program = *start == "preprocessing-2"
                || row_names.contains(program)
                || tables.flat_map(|table| &table.columns).any(|column| column == program);
            assert!(has_program, "{start}: {program}");
            for row in *rows {
                assert!(row_names.iter().any(|name| name.eq_ignore_ascii_case(row)), "{row}");
            }
        }
    }
}
