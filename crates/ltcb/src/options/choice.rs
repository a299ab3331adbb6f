use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses one of the names of `choices`, in any case, for an enum that knows nothing of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(|typed| {
        let choice = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed));
        choice.map(|(_, value)| *value).ok_or("it is not one of the choices")
    })
}
