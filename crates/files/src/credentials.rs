//! Keeps the passwords and tokens in addresses out of all that is shown or stored.

/// `text` without the user and password of any URL in it, and with `***` for each value of a
/// query. Any name may hold a token, so only small numbers such as `level=3` are kept.
pub fn hide_credentials(text: &str) -> String {
    let (mut shown, mut rest) = (String::new(), text);
    while let Some((scheme, address)) = rest.split_once("://") {
        shown.extend([scheme, "://"]);
        rest = without_user(address);
        let url = until(rest, |c| c.is_whitespace() || "'\"`".contains(c));
        let url = url.trim_end_matches([':', ',', '.', ';', ')', '\\']);
        if let Some((place, query)) = url.split_once('?') {
            let pairs = Vec::from_iter(query.split('&').map(without_value));
            // A path may hold another URL, as an archive's or a proxy's does.
            let place = place.split("://").enumerate();
            let place = place.map(|(at, part)| if at > 0 { without_user(part) } else { part });
            shown.extend([&*Vec::from_iter(place).join("://"), "?", &pairs.join("&")]);
            rest = &rest[url.len()..];
        }
    }
    shown + rest
}

/// `address` is all that follows `://`.
fn without_user(address: &str) -> &str {
    let authority = until(address, |c| c.is_whitespace() || "/?#".contains(c));
    if !authority.contains([':', '@']) {
        return address;
    }
    // A password that is not percent-encoded may hold any of the characters that end a host.
    let is_cut_short = !is_host_and_port(authority.rsplit('@').next().unwrap_or(authority));
    let start = until(address, |c| c == '\n').find('@').filter(|_| is_cut_short).unwrap_or(0);
    let end = start + until(&address[start..], |c| c.is_whitespace() || c == '?').len();
    address[..end].rfind('@').map_or(address, |at| &address[at + 1..])
}

fn is_host_and_port(text: &str) -> bool {
    // The colons of an IPv6 address are in brackets.
    let port = text.rsplit(']').next().and_then(|end| end.split_once(':'));
    !text.is_empty() && port.is_none_or(|(_, port)| port.parse::<u16>().is_ok())
}

fn without_value(pair: &str) -> String {
    match pair.split_once('=') {
        Some((_, value)) if value.parse::<i8>().is_ok() => pair.to_owned(),
        // A token with no name may end in Base64's padding.
        Some((name, value)) if !value.trim_matches('=').is_empty() => format!("{name}=***"),
        _ if pair.is_empty() => String::new(),
        _ => "***".into(),
    }
}

fn until(text: &str, is_end: impl Fn(char) -> bool) -> &str {
    text.split(is_end).next().unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_credential_is_hidden_once_and_for_all() {
        for (text, shown) in [
            ("http://me:secret@host:1/a", "http://host:1/a"),
            ("--mirror=https://secret@host", "--mirror=https://host"),
            ("A=socks5h://me:secret@[::1]:9,B=http://me:secret@b", "A=socks5h://b"),
            ("http://me@example.org:se@cret@host/a", "http://host/a"),
            ("http://me:s/e?c#r e't@host/a?k=secret", "http://host/a?k=***"),
            ("http://me:123/secret@host/a", "http://host/a"),
            ("https://host/a?sig=secret&dl=1: 404", "https://host/a?sig=***&dl=1: 404"),
            ("'http://host:80/?to=a@b&secret==' x", "'http://host:80/?to=***&***' x"),
            ("http://a/http://me:secret@b/?secret", "http://a/http://b/?***"),
            ("http://a/ and http://me:secret@b/.", "http://a/ and http://b/."),
        ] {
            assert_eq!(hide_credentials(text), shown);
            assert_eq!(hide_credentials(shown), shown);
        }
    }

    #[test]
    fn other_text_is_kept() {
        for text in
            ["", "://", "a:b@c?d=e", "https://host/x@1.0/é", "http://h:1/ me@h", "http://h?"]
        {
            assert_eq!(hide_credentials(text), text);
        }
    }
}
