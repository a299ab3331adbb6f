//! Settings of one codec that differ only in the values of their parameters.

use ltcb_codec::{SpecText, parse_size};
use ltcb_results::CodecInfo;

use crate::summary::{Summary, Totals};

const LEVEL: &str = "level";

/// Two or more settings on one corpus.
pub struct Sweep<'a> {
    /// The spec without the parameters that vary, such as `mine` or `caps+xz:extreme=on`.
    pub name: String,
    /// The parameters that vary, in the order of the spec. A level is called `level`.
    pub parameters: Vec<String>,
    /// In the order of their values.
    pub settings: Vec<Setting<'a>>,
}

/// One member of a [`Sweep`].
pub struct Setting<'a> {
    /// One for each of the sweep's parameters.
    pub values: Vec<String>,
    /// What it did.
    pub summary: &'a Summary,
}

/// The number that a parameter's value stands for, such as 65536 for `64K`.
pub fn numeric_value(value: &str) -> Option<f64> {
    let number = value.parse().ok().filter(|number: &f64| number.is_finite());
    number.or_else(|| parse_size(value).ok().map(|bytes| bytes as f64))
}

/// Orders numbers by size, and words after them.
fn compare_values(a: &str, b: &str) -> std::cmp::Ordering {
    let [x, y] = [a, b].map(|value| numeric_value(value).unwrap_or(f64::INFINITY));
    x.total_cmp(&y).then(a.cmp(b))
}

/// A parameter, by the place of its stage and its name.
type Place = (usize, String);

struct Member<'a> {
    text: SpecText,
    parameters: Vec<(Place, String)>,
    summary: &'a Summary,
}

impl<'a> Member<'a> {
    fn of(codecs: &[CodecInfo], summary: &'a Summary) -> Option<Self> {
        let text = codecs.iter().find(|info| info.codec == summary.codec)?.typed_stages()?;
        let parameters = text.stages().enumerate().flat_map(|(index, stage)| {
            let level = stage.level.map(|level| (LEVEL.to_owned(), level.to_string()));
            let pairs = level.into_iter().chain(stage.pairs.clone());
            pairs.map(move |(key, value)| ((index, key), value))
        });
        Some(Self { parameters: parameters.collect(), text, summary })
    }

    fn value(&self, place: &Place) -> Option<&String> {
        self.parameters.iter().find(|(own, _)| own == place).map(|(_, value)| value)
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        self.text.stages().map(|s| &s.name).eq(other.text.stages().map(|s| &s.name))
            && self.parameters.len() == other.parameters.len()
            && self.parameters.iter().all(|(place, _)| other.value(place).is_some())
    }
}

impl<'a> Sweep<'a> {
    /// The sweeps among the `summaries` of one corpus.
    pub fn find(codecs: &[CodecInfo], summaries: &'a [Summary]) -> Vec<Self> {
        let mut groups = Vec::<Vec<Member>>::new();
        for member in summaries.iter().filter_map(|summary| Member::of(codecs, summary)) {
            match groups.iter_mut().find(|group| group[0].has_shape_of(&member)) {
                Some(group) => group.push(member),
                None => groups.push(vec![member]),
            }
        }
        groups.iter().filter_map(|group| Self::of(group)).collect()
    }

    fn of(members: &[Member<'a>]) -> Option<Self> {
        let first = members.first()?;
        let varies = |place: &&Place| members.iter().any(|m| m.value(place) != first.value(place));
        let places = Vec::from_iter(first.parameters.iter().map(|(place, _)| place).filter(varies));

        let mut text = first.text.clone();
        for (index, stage) in text.transforms.iter_mut().chain([&mut text.codec]).enumerate() {
            let is_fixed = |key: &str| !places.contains(&&(index, key.to_owned()));
            stage.level = stage.level.filter(|_| is_fixed(LEVEL));
            stage.pairs.retain(|(key, _)| is_fixed(key));
        }
        let mut settings = Vec::from_iter(members.iter().map(|member| Setting {
            values: places.iter().filter_map(|place| member.value(place).cloned()).collect(),
            summary: member.summary,
        }));
        settings.sort_by(|a, b| {
            let orders = a.values.iter().zip(&b.values).map(|(a, b)| compare_values(a, b));
            orders.fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
        });
        let parameters = Vec::from_iter(places.iter().map(|(_, key)| key.clone()));
        (!parameters.is_empty()).then(|| Self { name: text.to_string(), parameters, settings })
    }

    /// The settings with the least `figure`, of those that are ok on every file.
    pub fn best(&self, figure: impl Fn(&Totals) -> f64) -> Vec<&'a Summary> {
        let of = |summary: &Summary| summary.totals.as_ref().map(&figure);
        let summaries = || self.settings.iter().map(|setting| setting.summary);
        let least = summaries().filter_map(of).min_by(f64::total_cmp);
        summaries().filter(|summary| least.is_some() && of(summary) == least).collect()
    }

    /// The values of the parameter at `index`, in order, each once.
    pub fn values(&self, index: usize) -> Vec<&str> {
        let values = self.settings.iter().filter_map(|setting| setting.values.get(index));
        let mut values = Vec::from_iter(values.map(String::as_str));
        values.sort_by(|a, b| compare_values(a, b));
        values.dedup();
        values
    }
}

#[cfg(test)]
mod tests {
    use ltcb_results::{FileInfo, Results, Row, Run, Status};

    use super::*;
    use crate::summarize;

    /// A size of 0 stands for a row that failed.
    fn summaries(sizes: &[(&str, u64)]) -> (Vec<CodecInfo>, Vec<Summary>) {
        let file = FileInfo::new("corpus", "file", 100, "00");
        let codecs = sizes.iter().map(|(label, _)| CodecInfo::new(label, label, "1")).collect();
        let mut results = Results::new(Run::default(), codecs, vec![file.clone()]);
        results.rows.extend(sizes.iter().map(|(label, bytes)| match bytes {
            0 => Row::failed(&file, label, Status::Failed, "no".to_owned()),
            _ => Row::ok(&file, label, *bytes),
        }));
        (results.codecs.clone(), summarize(&results))
    }

    #[test]
    fn a_sweep_is_the_settings_with_the_same_stages_and_keys() {
        let labels =
            ["a:10,k=1M,f=x", "a:9,f=x,k=1M", "a:9,k=64K,f=x", "a:1", "t+a:2", "b", "b (2)"];
        let (codecs, summaries) = summaries(&labels.map(|label| (label, 5)));
        let [sweep] = &Sweep::find(&codecs, &summaries)[..] else { panic!() };
        assert_eq!((&*sweep.name, sweep.parameters.join(" ")), ("a:f=x", "level k".into()));
        let values = Vec::from_iter(sweep.settings.iter().map(|setting| setting.values.join(" ")));
        assert_eq!(values, ["9 64K", "9 1M", "10 1M"]);
    }

    #[test]
    fn the_best_are_all_that_tie_and_none_that_failed() {
        let (codecs, summaries) = summaries(&[("a:1", 7), ("a:2", 0), ("a:3", 6), ("a:4", 6)]);
        let best = Sweep::find(&codecs, &summaries)[0].best(|totals| totals.weighted_bpc);
        assert_eq!(Vec::from_iter(best.iter().map(|summary| &summary.codec)), ["a:3", "a:4"]);
    }
}
