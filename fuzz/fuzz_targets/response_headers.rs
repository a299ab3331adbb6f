//! A response's status and headers, as the downloader reads them.

#![no_main]

#[path = "../../crates/corpus/src/download/answer.rs"]
mod answer;

use std::time::SystemTime;

use answer::Answer;
use reqwest::StatusCode;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};

// The first line is the status and the bytes that are here already. Each other line is a header.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut lines = data.split(|byte| *byte == b'\n');
    let Some((status, have)) = lines.next().and_then(first_line) else { return };
    let headers = HeaderMap::from_iter(lines.filter_map(header));
    match Answer::of(status, &headers, have, SystemTime::UNIX_EPOCH) {
        Answer::Body { first, total, encoding } => {
            assert!(status.is_success() && [0, have].contains(&first));
            assert!(total.is_none_or(|total| total >= first));
            // It goes into a message.
            assert!(encoding.unwrap_or_default().bytes().all(|byte| byte >= b' ' || byte == b'\t'));
        }
        Answer::Complete => assert!(have > 0),
        Answer::Later(wait) => {
            assert!(!status.is_success());
            assert!(wait.is_none() || headers.contains_key("retry-after"));
        }
        Answer::WrongRange | Answer::Refused => assert_ne!(status, StatusCode::OK),
    }
});

fn first_line(line: &[u8]) -> Option<(StatusCode, u64)> {
    let (status, have) = str::from_utf8(line).ok()?.split_once(' ')?;
    Some((status.parse().ok()?, have.parse().ok()?))
}

fn header(line: &[u8]) -> Option<(HeaderName, HeaderValue)> {
    let (name, value) = line.split_at(line.iter().position(|byte| *byte == b':')?);
    Some((HeaderName::from_bytes(name).ok()?, HeaderValue::from_bytes(&value[1..]).ok()?))
}
