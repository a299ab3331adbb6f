//! The summary as people read it.

use std::collections::HashSet;

use crate::sandbox::{Sandbox, number, text};

#[test]
fn one_file_goes_by_its_name_and_no_two_headings_are_alike() {
    let run = "run text --runs 2 --codec gzip --codec zstd:threads=2 --format markdown";
    let ended = Sandbox::with_text().ltcb(run).ok().prints("### Summary of text, 20,000 bytes\n");
    let lines = Vec::from_iter(ended.text().lines());
    let headers = Vec::from_iter(lines.windows(2).filter(|pair| pair[1].starts_with("|--")));
    assert_eq!(headers.len(), 2);
    for pair in headers {
        let mut seen = HashSet::new();
        let mut headings = pair[0].trim_matches('|').split('|');
        assert!(headings.all(|heading| seen.insert(heading)), "{pair:?}");
    }
}

#[test]
fn scripts_get_the_documented_columns_and_the_best_is_marked_for_people() {
    let sandbox = Sandbox::with_text();
    let run = "run text --size-only --summary --codec store --codec xz";
    let csv = sandbox.csv(run);
    let header = "corpus,codec,files,files_ok,original_bytes,compressed_bytes,mean_bpc,weighted_bpc,\
        compress_relative,compress_mb_per_second,compress_peak_bytes,decompress_relative,\
        decompress_mb_per_second,decompress_peak_bytes,compress_uncertainty,decompress_uncertainty,\
        compress_working_bytes,decompress_working_bytes,compress_doubt,decompress_doubt,statistic,\
        raw,compress_threads,decompress_threads,dictionary_bytes,training_seconds,ratio,\
        compress_cycles_per_byte,decompress_cycles_per_byte,compress_instructions,decompress_instructions,\
        compress_p50_seconds,decompress_p50_seconds,compress_p99_seconds,decompress_p99_seconds,messages";
    assert_eq!(csv.text().lines().next(), Some(header));
    let ratio = 20_000.0 / number(&csv.csv()[1], "compressed_bytes");
    assert_eq!(number(&csv.csv()[1], "ratio"), ratio);

    let markdown = sandbox.ltcb(&format!("{run} --format markdown")).ok();
    assert!(markdown.text().contains(&format!("| **{ratio:.3}** |")));
    assert!(markdown.text().contains("| store | 20,000 | 1.000 | 8.000 | 8.000 |"));
    sandbox.ltcb(run).ok().prints(&format!("*{ratio:.3}"));
    assert!(!sandbox.ltcb("run text --size-only --summary --codec xz").ok().text().contains('*'));
}

#[test]
fn many_files_give_the_summary_and_the_worst_cases_and_rows_on_request() {
    let sandbox = Sandbox::new();
    for number in 1..=100 {
        sandbox.write(format!("many/{number}.txt"), text(20 * number));
    }
    let brief = sandbox.ltcb("run many --size-only --codec gzip --out all.md").ok();
    let (summary, worst) = brief.text().split_once("Worst cases in many").unwrap();
    assert!(summary.starts_with("Summary of many, 100 files, 101,000 bytes"), "{summary}");
    assert!(worst.contains(" 1.txt") && !worst.contains("100.txt"), "{worst}");
    assert!(worst.contains("Files made larger: ") && worst.contains("--rows shows all 100 rows"));

    assert!(sandbox.read_text("all.md").contains("100.txt"));

    let failed =
        sandbox.ltcb("run many --size-only --program broken false cat --rows --out all.csv");
    failed.exits(1, "").prints_all(&["100.txt", "broken on 1.txt and 99 other files: failed: "]);
    assert_eq!(sandbox.read_text("all.csv").lines().count(), 1 + 100);
}
