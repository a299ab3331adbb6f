use std::time::Duration;

use crate::server::{Reply, Server, status};
use crate::support::*;

const PAGE: &[u8] = b"<!DOCTYPE html>\n<html><body>One moment, please</body></html>";

/// Fetches a zip from a server that follows `script`, which must succeed.
fn fetch_with_script(script: &[Reply]) -> (Server, Log) {
    let (user, data) = (UserFolder::new(), noise(100_000));
    let files: Files = &[("data", &data)];
    let archive = zip(files);
    let server = Server::start(&archive, script);
    let stall_seconds = if matches!(script[0], Reply::Silence) { 1 } else { 20 };
    let cache =
        user.cache().with_timeout(Duration::from_secs(stall_seconds), Duration::from_millis(1));
    assert_holds(&cache.fetch(&user.manifest(&[&server.url()], files), &user.log).unwrap(), files);
    assert_eq!(user.log.downloaded.get(), archive.len() as u64);
    (server, user.log)
}

fn ranges_asked(script: &[Reply]) -> Vec<usize> {
    fetch_with_script(script).0.ranges()
}

#[test]
fn a_redirect_is_followed() {
    let script = [status("302 Found\r\nLocation: /moved.zip"), Reply::Correct];
    let (server, log) = fetch_with_script(&script);
    assert_eq!(server.targets(), ["/data.zip", "/moved.zip"]);
    assert_eq!(log.text(), "");
}

#[test]
fn transient_errors_are_retried_after_longer_and_longer_pauses() {
    let script = [status("503 Busy"), status("429 Slow Down"), status("500 Oops"), Reply::Correct];
    let (_, log) = fetch_with_script(&script);
    assert_says(&log.text(), &["503", "again in 1ms", "again in 2ms", "again in 4ms"]);
}

#[test]
fn a_download_resumes_for_as_long_as_it_gets_further() {
    let every_15_kb: Vec<usize> = (0..7).map(|piece| piece * 15_000).collect();
    assert_eq!(ranges_asked(&[Reply::CutAfter(15_000)]), every_15_kb);
}

#[test]
fn a_server_may_ignore_or_mistake_the_range() {
    assert_eq!(ranges_asked(&[Reply::CutAfter(500), Reply::IgnoreRange]), [0, 500]);
    let script = [Reply::CutAfter(500), Reply::WrongRange, Reply::Correct];
    assert_eq!(ranges_asked(&script), [0, 500, 0]);
}

#[test]
fn a_stall_times_out_but_a_slow_download_does_not() {
    let script = [Reply::Silence, Reply::StallAfter(700), Reply::Trickle];
    let (server, log) = fetch_with_script(&script);
    assert_eq!(server.ranges(), [0, 0, 700]);
    assert_says(&log.text(), &["timed out"]);
}

#[test]
fn pieces_of_two_different_files_are_dropped() {
    let files: Files = &[("a", &noise(3000))];
    for stale_bytes in [1000, 9000] {
        let stale = format!("200 OK\r\nContent-Length: 9999\r\n\r\n{}", "x".repeat(stale_bytes));
        let server = Server::start(&zip(files), &[status(&stale), Reply::Correct]);
        let user = UserFolder::new();
        user.get(&[&server.url()], files).unwrap();
        assert!(matches!(server.ranges()[..], [0, resumed, 0] if resumed > 0));
    }
}

#[test]
fn each_kind_of_failure_moves_on_to_the_next_mirror() {
    let files: Files = &[("a", &noise(3000))];
    let archive = zip(files);
    let cases: [(Reply, &[&str], usize); 7] = [
        (status("403 Forbidden"), &["403 Forbidden"], 1),
        (status("503 Busy"), &["503", "tried 4 times"], 4),
        (status("302 Found\r\nLocation: /data.zip"), &["too many redirects"], 11),
        (status("200 OK\r\nContent-Length: 99000000000"), &["over the limit of 68719476736"], 1),
        (Reply::Page(PAGE.into()), &["expected a zip", "60 bytes", "HTML page"], 1),
        (Reply::Page(archive[..2000].into()), &["zip file of 2000 bytes", "cut off"], 1),
        (Reply::Page(zip(&[("a", &[0; 3000])])), &["a: expected SHA-256", ", got "], 1),
    ];
    for (reply, message, requests) in cases {
        let (bad, good) =
            (Server::start(&[], &[reply]), Server::start(&archive, &[Reply::Correct]));
        let user = UserFolder::new();
        let alone = user.manifest(&[&bad.url()], files);
        let advice = [&bad.url(), "by hand", "archives/data.zip", "put a in"];
        assert_fails(user.fetch(&alone), &[message, &advice].concat());
        assert_eq!(bad.targets().len(), requests);
        assert!(!user.cache().is_present(&alone));

        user.get(&[&bad.url(), &good.url()], files).unwrap();
        assert_says(&user.log.text(), message);
    }
}

#[test]
fn a_plain_file_is_downloaded_within_a_limit() {
    let files: Files = &[("a", b"plain text\n")];
    let script = [Reply::Page(vec![0; 2 << 20]), Reply::Page(PAGE.into()), Reply::Correct];
    let (user, server) = (UserFolder::new(), Server::start(files[0].1, &script));
    let manifest = user.load(format!("{}file = {:?}", members(files), server.url())).unwrap();
    assert_fails(user.fetch(&manifest), &["more than the limit"]);
    assert_fails(user.fetch(&manifest), &["expected 11 bytes, got 60", "HTML page", "put a in"]);
    assert_holds(&user.fetch(&manifest).unwrap(), files);
}

#[test]
fn with_a_mirror_or_offline_nothing_else_is_asked() {
    let origin = Server::start(&zip(TEXT), &[Reply::Correct]);
    let mirror = Server::start(&zip(TEXT), &[status("404 Not Found"), Reply::Correct]);
    let url = format!("{}/pub/my%20data.zip?key=1", origin.base);
    let mirror_url = format!("{}/corpora/", mirror.base).replace("//127", "//me:secret@127");

    let user = UserFolder::new();
    let manifest = user.manifest(&[&url], TEXT);
    let fetch = |mirror, offline| user.cache_with(mirror, offline).fetch(&manifest, &user.log);
    assert_fails(fetch(None, true), &["--offline", "by hand"]);
    assert_fails(fetch(Some(&mirror_url), true), &["--offline"]);
    assert_refused(fetch(Some("ftp://127.0.0.1/"), true), &["mirror", "`ftp://`"]);
    assert_fails(fetch(Some(&mirror_url), false), &[&mirror.base, "404"]);
    assert_holds(&fetch(Some(&mirror_url), false).unwrap(), TEXT);
    assert_eq!(mirror.targets(), ["/corpora/my%20data.zip"; 2]);

    let user = UserFolder::new();
    let folder = user.path("mirror");
    let fetch = |offline| user.cache_with(folder.to_str(), offline).fetch(&manifest, &user.log);
    assert_fails(fetch(false), &["my data.zip"]);
    user.write("mirror/my data.zip", zip(TEXT));
    assert_holds(&fetch(true).unwrap(), TEXT);
    assert!(origin.targets().is_empty());
}

#[test]
fn fetches_at_once_download_once() {
    let files: Files = &[("a", &noise(50_000)), ("b", b"b")];
    let (user, server) = (UserFolder::new(), Server::start(&zip(files), &[Reply::Trickle]));
    let manifest = user.manifest(&[&server.url()], files);
    std::thread::scope(|scope| {
        for cache in [user.cache(), user.cache(), user.cache()] {
            let manifest = &manifest;
            scope.spawn(move || assert_holds(&cache.fetch(manifest, &()).unwrap(), files));
        }
    });
    assert_eq!(server.ranges(), [0]);
}

#[test]
fn a_server_is_not_asked_again_before_the_time_that_it_names() {
    let start = std::time::Instant::now();
    let script = [status("429 Slow Down\r\nRetry-After: 1"), Reply::Correct];
    assert_says(&fetch_with_script(&script).1.text(), &["again in 1s"]);
    assert!(start.elapsed() >= Duration::from_secs(1));

    let server = Server::start(&[], &[status("503 Busy\r\nRetry-After: 86400")]);
    let (user, other_file) = (UserFolder::new(), format!("{}/other.zip", server.base));
    let outcome = user.get(&[&server.url(), &other_file], TEXT);
    assert_fails(outcome, &["503", "over the limit of 300 s", "still busy"]);
    assert_eq!(server.targets().len(), 1);
}

#[test]
fn an_encoding_that_was_not_asked_for_is_undone() {
    let files: Files = &[("a", b"plain text")];
    let (plain, archive) = (files[0].1, gzip(&tar(files)));
    let fetch = |key: &str, reply| {
        let (user, server) = (UserFolder::new(), Server::start(&[], &[reply]));
        let manifest = user.load(format!("{}{key} = {:?}", members(files), server.url()));
        let inputs = user.fetch(&manifest.unwrap())?;
        assert_holds(&inputs, files);
        Ok(user.path("cache/partial").read_dir().unwrap().count())
    };
    // The last is a server that calls a `.gz` file encoded as it is.
    for (key, body) in [("file", gzip(plain)), ("archive", gzip(&archive)), ("archive", archive)] {
        assert_eq!(fetch(key, Reply::Encoded("gzip", body)).unwrap(), 1, "only the lock is left");
    }
    assert_fails(fetch("file", Reply::Encoded("br", noise(9))), &["Content-Encoding: br"]);
    let too_large = Reply::Encoded("gzip", gzip(&[0; 2 << 20]));
    assert_fails(fetch("file", too_large), &["more than the limit"]);
}
