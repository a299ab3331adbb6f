//! What a response's status and headers mean for a download. A fuzz target includes this file.

use std::time::{Duration, SystemTime};

use reqwest::StatusCode;
use reqwest::header::{
    CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_RANGE, DATE, HeaderMap, HeaderName, RETRY_AFTER,
};

/// What to do with a response.
#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    /// The body is the file from the byte `first` on, which is 0 or what was asked for.
    Body {
        first: u64,
        total: Option<u64>,
        encoding: Option<String>,
    },
    /// What is here already is as long as the server's file.
    Complete,
    /// The body is a part that was not asked for.
    WrongRange,
    /// Another try may succeed, after the time that the server names, if it names one.
    Later(Option<Duration>),
    Refused,
}

impl Answer {
    /// The response to a request for all but the first `have` bytes.
    pub fn of(status: StatusCode, headers: &HeaderMap, have: u64, now: SystemTime) -> Self {
        let header = |name: HeaderName| Some(headers.get(name)?.to_str().ok()?.trim());
        let body = |first: u64, whole: Option<u64>| {
            let length = header(CONTENT_LENGTH).and_then(|length| length.parse().ok());
            let encoding = header(CONTENT_ENCODING).map(str::to_ascii_lowercase);
            Self::Body {
                first,
                total: whole.or(length.map(|length| first.saturating_add(length))),
                encoding: encoding.filter(|name| !["", "identity"].contains(&name.as_str())),
            }
        };
        let is_passing =
            [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status);
        match status {
            StatusCode::OK => body(0, None),
            StatusCode::PARTIAL_CONTENT => match header(CONTENT_RANGE).and_then(content_range) {
                Some((first, whole))
                    if first == have && whole.is_none_or(|whole| whole >= first) =>
                {
                    body(first, whole)
                }
                _ => Self::WrongRange,
            },
            StatusCode::RANGE_NOT_SATISFIABLE if have > 0 => Self::Complete,
            _ if is_passing || status.is_server_error() => {
                // The server's own clock is the one that its date is by.
                let now = header(DATE).and_then(date).unwrap_or(now);
                Self::Later(header(RETRY_AFTER).and_then(|value| retry_after(value, now)))
            }
            _ => Self::Refused,
        }
    }
}

/// The first byte and the whole length in `bytes FIRST-LAST/WHOLE`.
fn content_range(value: &str) -> Option<(u64, Option<u64>)> {
    let (range, whole) = value.strip_prefix("bytes ")?.split_once('/')?;
    Some((range.split_once('-')?.0.parse().ok()?, whole.parse().ok()))
}

/// It is a number of seconds, or a date.
fn retry_after(value: &str, now: SystemTime) -> Option<Duration> {
    if value.starts_with(|first: char| first.is_ascii_digit()) {
        return Some(Duration::try_from_secs_f64(value.parse().ok()?).unwrap_or(Duration::MAX));
    }
    Some(date(value)?.duration_since(now).unwrap_or_default())
}

fn date(value: &str) -> Option<SystemTime> {
    httpdate::parse_http_date(value).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_by_the_servers_clock() {
        for (value, seconds) in [
            ("120", Some(120)),
            ("99999999999999999999999", Some(u64::MAX)),
            ("Sun, 06 Nov 1994 08:49:37 GMT", Some(37)),
            ("Sunday, 06-Nov-94 08:49:37 GMT", Some(37)),
            ("Sun, 06 Nov 1994 08:00:00 GMT", Some(0)),
            ("-1", None),
            ("soon", None),
        ] {
            let headers = [(DATE, "Sun, 06 Nov 1994 08:49:00 GMT"), (RETRY_AFTER, value)];
            let headers =
                HeaderMap::from_iter(headers.map(|(name, text)| (name, text.parse().unwrap())));
            let answer = Answer::of(StatusCode::TOO_MANY_REQUESTS, &headers, 0, SystemTime::now());
            let Answer::Later(wait) = answer else { panic!("{answer:?}") };
            assert_eq!(wait.map(|wait| wait.as_secs()), seconds, "{value}");
        }
    }
}
