/// Comparing two names takes memory as the product of their lengths.
const MAX_NAME_BYTES: usize = 256;

/// The end of an error message, ``; did you mean `gzip`?``, or nothing when no name is near.
pub fn did_you_mean<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed = typed.to_lowercase();
    let distance = |name: &str| strsim::damerau_levenshtein(&typed, &name.to_lowercase());
    names
        .into_iter()
        .filter(|name| name.len().max(typed.len()) <= MAX_NAME_BYTES)
        .map(|name| (distance(name), name))
        .filter(|(edits, name)| 2 * edits <= name.len().max(typed.len()))
        .min_by(|a, b| {
            let likeness = |name| strsim::jaro_winkler(&typed, name);
            a.0.cmp(&b.0).then(likeness(b.1).total_cmp(&likeness(a.1)))
        })
        .map_or_else(String::new, |(_, name)| format!("; did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_offered() {
        let names = ["gzip", "bzip2", "zstd"];
        assert_eq!(did_you_mean("ZSDT", names), "; did you mean `zstd`?");
        assert_eq!(did_you_mean("bzip", names), "; did you mean `bzip2`?");
        assert_eq!(did_you_mean("paq8px", names), "");
        let long = "z".repeat(1 << 20);
        assert_eq!(did_you_mean(&long, [&long[1..]]), "");
    }
}
