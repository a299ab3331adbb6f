//! How far a search gets depends on the machine, so these tests ask only what any search must give.

use ltcb_testkit::prose;

use crate::sandbox::{Sandbox, number};

const HEADER: &str = "rank,codec,ratio,compress_mb_per_second,decompress_mb_per_second,command\n";

fn with_book() -> Sandbox {
    Sandbox::new().with("book", prose(1, 4000))
}

#[test]
fn the_pick_meets_the_limit_and_has_the_ratio_that_a_run_finds() {
    let sandbox = with_book();
    let asked = "recommend book --min-compress-speed 2MB/s --budget 2 --format csv";
    let ended = sandbox.ltcb(asked).exits(0, "Use ").exits(0, "for one thread of this machine");
    assert!(ended.text().starts_with(HEADER));
    let picks = ended.csv();
    assert!(picks.iter().all(|pick| number(pick, "compress_mb_per_second") >= 2.0));
    assert!(picks.is_sorted_by(|a, b| number(a, "ratio") >= number(b, "ratio")));
    let run = format!("run book --size-only --summary --format csv --codec {}", picks[0]["codec"]);
    assert_eq!(sandbox.ltcb(&run).ok().csv()[0]["ratio"], picks[0]["ratio"]);
    assert_eq!((sandbox.names(), sandbox.temporary_files()), (vec!["book".to_owned()], 0));
}

#[test]
fn where_nothing_meets_the_limits_the_nearest_is_shown() {
    let ended = with_book().ltcb("recommend book --min-compress-speed 9000GB/s --budget 1");
    let ended = ended.exits(1, "");
    assert!(ended.text().starts_with("Nothing meets the limits. The nearest is "));
    assert!(ended.text().contains("compress speed") && !ended.text().contains("Command:"));
}

#[test]
fn small_records_get_a_dictionary_and_the_command_trains_it() {
    let sandbox = Sandbox::new();
    let shared = String::from_utf8_lossy(&prose(1, 400)).into_owned();
    for number in 0..100 {
        sandbox
            .write(format!("my records/{number}"), format!("{number} {shared} {}", number * 7919));
    }
    let picks = sandbox.ltcb("recommend 'my records' --budget 3 --format csv").ok().csv();
    assert!(picks[0]["codec"].contains("trained="), "{picks:?}");
    let (train, _) = picks[0]["command"].split_once(" && ").unwrap();
    sandbox.ltcb(train.strip_prefix("ltcb ").unwrap()).ok();
    assert!(sandbox.path(train.rsplit(' ').next().unwrap()).exists());
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let sandbox = with_book();
    sandbox.write("empty", "");
    sandbox.ltcb("recommend empty").exits(2, "no file has any bytes");
    sandbox.ltcb("recommend absent").exits(2, "absent");
    sandbox.ltcb("recommend -").exits(2, "save standard input");
    sandbox.ltcb("recommend book --budget 0").exits(2, "from 1 to 86400");
    sandbox.ltcb("recommend book --min-compress-speed 100").exits(2, "100MB/s");
    sandbox.ltcb("recommend book --max-memory 64").exits(2, "add K, M or G");
}
