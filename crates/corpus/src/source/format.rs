//! The number of states, the start state, then `from to probability symbol` lines.

use std::collections::HashMap;
use std::path::Path;

use ltcb_files::{FileError, TextFile, TextKind};

use super::{SourceModel, Transition};

/// Finding the entropy takes time that grows with the cube of this.
const MAX_STATES: usize = 2048;
/// How far from 1 a state's probabilities may sum.
const TOLERANCE: f64 = 1e-5;

const MARKOV_MODEL: &str =
    include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("LTCB_CORPORA"), "/markov.model"));

impl SourceModel {
    /// The model of the paper's Figure 1, which makes the corpus `markov`.
    pub fn markov() -> crate::Result<Self> {
        Self::parse(MARKOV_MODEL.as_bytes(), Path::new("corpora/markov.model"))
    }

    /// Reads a model in the format of the paper's Figure 2.
    pub fn read(path: &Path) -> crate::Result<Self> {
        Ok(parse(&TextKind::MODEL.read(path)?)?)
    }

    /// Like [`read`](Self::read), for a file's bytes. Errors call it `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> crate::Result<Self> {
        Ok(parse(&TextFile::decode(bytes, path)?)?)
    }
}

fn parse(TextFile { text, path }: &TextFile) -> Result<SourceModel, FileError> {
    let at = |line: usize, cause: String| FileError::at_line(path, line, cause);
    let lines = (1..).zip(text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()));
    let mut lines = lines.filter(|(_, words)| words.first().is_some_and(|w| !w.starts_with('#')));

    let mut header = Vec::new();
    while header.len() < 2
        && let Some((line, words)) = lines.next()
    {
        header.extend(words.into_iter().take_while(|w| !w.starts_with('#')).map(|w| (line, w)));
    }
    let [(count_line, count), (start_line, start)] = header[..] else {
        let cause = "a model starts with two numbers: how many states it has, and the start state";
        return Err(at(header.last().map_or(1, |(line, _)| *line), cause.into()));
    };
    let count =
        number(count, "the number of states", MAX_STATES).map_err(|cause| at(count_line, cause))?;
    let start = number(start, "the start state", count).map_err(|cause| at(start_line, cause))? - 1;

    let mut states = vec![Vec::new(); count];
    let mut first_lines = vec![None; count];
    let mut entered_states = vec![(start_line, start)];
    let mut seen = HashMap::new();
    for (line, words) in lines {
        let (from, step) = transition(&words, count).map_err(|cause| at(line, cause))?;
        if let Some(earlier) = seen.insert((from, step.to, step.symbol), line) {
            return Err(at(line, format!("this transition repeats line {earlier}")));
        }
        first_lines[from].get_or_insert(line);
        if step.probability > 0.0 {
            entered_states.push((line, step.to));
            states[from].push(step);
        }
    }
    for (index, (state, line)) in states.iter_mut().zip(first_lines).enumerate() {
        let Some(line) = line else { continue };
        normalise(state).map_err(|sum| {
            let state = index + 1;
            // Adding zero turns -0 into 0.
            let sum = (sum * 1e9).round() / 1e9 + 0.0;
            at(line, format!("the probabilities of state {state} sum to {sum}, not 1"))
        })?;
    }
    if let Some((line, state)) = entered_states.into_iter().find(|(_, to)| states[*to].is_empty()) {
        let cause = format!("state {} is a dead end: no transition leaves it", state + 1);
        return Err(at(line, cause));
    }
    Ok(SourceModel { start, states })
}

/// Scales the probabilities to sum to exactly 1. Fails with their sum if it is too far from 1.
fn normalise(state: &mut [Transition]) -> Result<(), f64> {
    let sum: f64 = state.iter().map(|step| step.probability).sum();
    if (sum - 1.0).abs() > TOLERANCE {
        return Err(sum);
    }
    let mut cumulative = 0.0;
    for step in state {
        step.probability /= sum;
        cumulative += step.probability;
        step.cumulative = cumulative;
    }
    Ok(())
}

fn transition(words: &[&str], count: usize) -> Result<(usize, Transition), String> {
    let (from, to, chance, output) = match words {
        [from, to, chance, output] => (from, to, chance, output),
        [from, to, chance, output, next, ..] if next.starts_with('#') => (from, to, chance, output),
        _ => {
            let found = words.len();
            return Err(format!(
                "expected the four words `from to probability symbol`, not {found}; \
                 a space as the symbol is \\x20"
            ));
        }
    };
    let (from, to) = (number(from, "a state", count)? - 1, number(to, "a state", count)? - 1);
    let (probability, symbol) = (probability(chance)?, symbol(output)?);
    Ok((from, Transition { to, probability, cumulative: 0.0, symbol }))
}

fn number(word: &str, what: &str, max: usize) -> Result<usize, String> {
    let number = word.parse().ok().filter(|number| (1..=max).contains(number));
    number.ok_or_else(|| format!("{what} is a whole number from 1 to {max}, not `{word:.40}`"))
}

fn probability(word: &str) -> Result<f64, String> {
    let (numerator, denominator) = word.split_once('/').unwrap_or((word, "1"));
    let value =
        numerator.parse::<f64>().ok().zip(denominator.parse::<f64>().ok()).map(|(a, b)| a / b);
    value.filter(|value| (0.0..=1.0).contains(value)).ok_or_else(|| {
        format!("a probability is from 0 to 1, such as 0.7 or 1/3, not `{word:.40}`")
    })
}

fn symbol(word: &str) -> Result<u8, String> {
    let byte = match word.as_bytes() {
        [byte] if byte.is_ascii_graphic() => Some(*byte),
        br"\n" => Some(b'\n'),
        br"\t" => Some(b'\t'),
        [b'\\', b'x', digits @ ..] => {
            hex::decode(digits).ok().filter(|b| b.len() == 1).map(|b| b[0])
        }
        _ => None,
    };
    byte.ok_or_else(|| {
        format!(r"a symbol is one ASCII character, \n, \t or \xNN, not `{word:.40}`")
    })
}
