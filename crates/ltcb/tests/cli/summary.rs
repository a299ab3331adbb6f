//! The summary as people read it.

use std::collections::HashSet;

use ltcb_testkit::needs;

use crate::sandbox::{Run, Sandbox, number, text};

#[test]
fn one_file_goes_by_its_name_and_no_two_headings_are_alike() {
    let run =
        "run text --runs 2 --codec gzip --codec zstd:threads=2 --format markdown --rows --wide";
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
        compress_p50_seconds,decompress_p50_seconds,compress_p99_seconds,decompress_p99_seconds,messages,origin";
    assert_eq!(csv.text().lines().next(), Some(header));
    let ratio = 20_000.0 / number(&csv.csv()[1], "compressed_bytes");
    assert_eq!(number(&csv.csv()[1], "ratio"), ratio);

    let markdown = sandbox.ltcb(&format!("{run} --format markdown")).ok();
    assert!(markdown.text().contains(&format!("| **{ratio:.3}** |")));
    assert!(markdown.text().contains("| store | 20,000 | 1.000 | 8.000 |\n"));
    sandbox.ltcb(run).ok().prints(&format!("*{ratio:.3}"));
    assert!(!sandbox.ltcb("run text --size-only --summary --codec xz").ok().text().contains('*'));
}

#[test]
fn the_summary_stands_alone_with_its_failures_and_rows_come_on_request() {
    let sandbox = Sandbox::new();
    for number in 1..=100 {
        sandbox.write(format!("many/{number}.txt"), text(20 * number));
    }
    let brief = sandbox.ltcb("run many --size-only --codec gzip --out all.md").ok();
    assert!(brief.text().starts_with("Summary of many, 100 files, 101,000 bytes"));
    assert!(!brief.text().contains(".txt"), "{}", brief.text());
    let saved = sandbox.read_text("all.md");
    assert!(saved.contains("| 100.txt") && saved.contains("Files made larger: "), "{saved}");

    let failure = "broken on 1.txt and 99 other files: failed: ";
    let run = "run many --size-only --program broken false cat";
    sandbox.ltcb(&format!("{run} --out all.csv")).exits(1, "").prints(failure);
    assert_eq!(sandbox.read_text("all.csv").lines().count(), 1 + 100);
    sandbox.ltcb("run many --size-only --codec lz4 --rows").ok().prints("\n100.txt");
}

#[needs(script)]
#[test]
fn a_terminal_gets_its_width_and_colour_and_a_run_ends_in_its_answer() {
    let sandbox = Sandbox::new().with("data/a", text(3000)).with("data/b", text(2000));
    let in_terminal = |before: &str, arguments: &str| {
        let command = format!(
            "stty cols 80 rows 24; {before} {} {arguments} 2>/dev/null",
            env!("CARGO_BIN_EXE_ltcb")
        );
        let mut script = sandbox.command_by("script".as_ref(), "/dev/null -qec");
        script
            .arg(command)
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .ended()
            .ok()
            .text()
            .replace('\r', "")
    };
    let fits = |text: &str, width| text.lines().all(|line| line.chars().count() <= width);
    let run = in_terminal("NO_COLOR=1", "run data --runs 1 --out r.json");
    assert!(fits(&run, 80) && run.lines().count() <= 24 && !run.contains('\x1b'), "{run}");
    let rows = sandbox.csv("report r.json --table summary").csv();
    let smallest =
        rows.iter().max_by(|a, b| number(a, "ratio").total_cmp(&number(b, "ratio"))).unwrap();
    let answer = format!(
        "Smallest: {} (ratio {:.3}).\nFastest: ",
        smallest["codec"],
        number(smallest, "ratio")
    );
    assert!(run.rsplit("\n\n").next().unwrap().starts_with(&answer), "{run}");

    assert!(in_terminal("", "report r.json --table summary").contains("\x1b[1;36m*"));
    let others = [
        "report r.json --table rows --table files --table codecs",
        "report r.json",
        "report r.json --wide",
        "compare r.json --against lz4:1",
        "leaderboard --enwik9 a=1.2bpc",
        "corpus list",
        "reproduce --list",
    ];
    for arguments in others {
        let text = in_terminal("NO_COLOR=1", arguments);
        assert!(fits(&text, 80), "{text}");
        let piped = sandbox.ltcb(arguments).ok();
        assert!(fits(piped.text(), 100) && !piped.text().contains('\x1b'), "{}", piped.text());
    }
}

#[test]
fn messages_show_their_latency_and_block_sizes_share_a_table() {
    let sandbox = Sandbox::with_text();
    let run = "run text --runs 1 --codec lz4 --format markdown";
    assert!(!sandbox.ltcb(run).ok().text().contains("p99"));
    sandbox.ltcb(&format!("{run} --split lines")).ok().prints("| enc p50 | enc p99 |");
    let sizes = sandbox.ltcb(&format!("{run} --block-size 1K --block-size 4K")).ok();
    let starts = sizes.text().lines().filter(|line| line.starts_with("| "));
    let starts =
        starts.map(|line| Vec::from_iter(line.split(' ').skip(1).step_by(2).take(2)).join(" "));
    assert_eq!(
        Vec::from_iter(starts),
        ["codec block", "compress 1K", "compress 4K", "lz4 1K", "lz4 4K"]
    );
    sizes.prints_all(&[
        "### Summary of text, 20,000 bytes",
        "At 1K. Smallest: ",
        "At 4K. Smallest: ",
    ]);
}

#[test]
fn a_file_that_is_compressed_already_is_named() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("compress text text.gz --codec gzip").ok();
    let note =
        "Compressed already, and measured so: text.gz (gzip). --unpack measures the content.";
    let run = "run text.gz --size-only --codec lz4";
    sandbox.ltcb(run).ok().prints(note);
    assert!(!sandbox.ltcb(&format!("{run} --unpack")).ok().text().contains("already"));
    sandbox.ltcb("check --baseline b.json --update --path text.gz --codec lz4").ok();
    let passed = sandbox.ltcb("check --baseline b.json").ok();
    assert_eq!(passed.text(), format!("The check passed\nRows: 1 same.\n{note}\n"));
}
