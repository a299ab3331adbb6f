//! Sizes and speeds mean the same wherever they are typed.

use crate::sandbox::Sandbox;

#[test]
fn an_entered_size_in_megabytes_is_decimal() {
    for (typed, bytes) in [("19.5MB", "19500000"), ("19.5MiB", "20447232"), ("19.5M", "20447232")] {
        let rows = Sandbox::new()
            .ltcb(&format!("leaderboard --enwik8 mine={typed} --format csv"))
            .ok()
            .csv();
        let mine = rows.iter().find(|row| row["program"] == "mine").unwrap();
        assert_eq!(mine["enwik8_bytes"], bytes);
    }
}

#[test]
fn a_flag_and_a_suite_read_a_size_alike() {
    let sandbox = Sandbox::with_text().with("s.toml", "block_size = '4kB'");
    for (given, bytes) in
        [("--suite s.toml", 4000), ("--block-size 4kB", 4000), ("--block-size 4K", 4096)]
    {
        let results = sandbox
            .ltcb(&format!("run text --size-only --codec store --out - {given}"))
            .ok()
            .json();
        assert_eq!(results["run"]["settings"]["block_size"], bytes);
    }
}

#[test]
fn a_speed_that_could_be_bits_or_bytes_is_refused() {
    let sandbox = Sandbox::new();
    for flag in ["recommend x --min-compress-speed", "recommend x --link", "report x --link"] {
        sandbox.ltcb(&format!("{flag} 100Mb/s")).exits(2, "write 100Mbit/s or 100MB/s");
        sandbox.ltcb(&format!("{flag} 100mbps")).exits(2, "bits or bytes");
        sandbox.ltcb(&format!("{flag} 100MiB/s")).exits(2, "x: No such file");
    }
}
