//! The claims of the paper on pre-processing.

use super::claim::{Claim, change, listed, percent};
use super::evidence::{Evidence, Figures, Result};
use crate::reproduce::coders::{PAQ8H, QUICK_MIXER, preprocessing};

pub const CLAIMS: &[Claim] = &[
    Claim {
        statement: "Capital conversion with two flags beats TextFilter's three on a large text",
        section: "4",
        rule: "Two flags give the smaller size",
        test: |evidence| {
            let [two, three] = on_large_text(evidence, [TWO_FLAGS, THREE_FLAGS], NEW_CODEWORDS)?;
            let figures = format!(
                "Two flags take {two} bytes, and three {three}. The paper's text says that two gain 0.9%, \
         but its Table 1 gives 0.09%"
            );
            Ok((two < three, figures))
        },
    },
    Claim {
        statement: "Prefix order is the best dictionary order on a large text",
        section: "4",
        rule: "It gives the smallest size of the four",
        test: |evidence| {
            let [prefix, others @ ..] = on_large_text(evidence, ORDERS, NEW_CODEWORDS)?;
            let figures = listed(&ORDERS[1..], others, |size| percent(size, prefix));
            let holds = others.iter().all(|size| prefix < *size);
            Ok((holds, format!("Against prefix order: {figures}")))
        },
    },
    Claim {
        statement: "A dictionary built from a large text gains almost 3% on capital conversion",
        section: "4",
        rule: "Prefix order is at least 2% smaller than three flags alone",
        test: |evidence| {
            let rows = [THREE_FLAGS, ORDERS[0], WITH_THRESHOLD];
            let [capitals, prefix, frequent] = on_large_text(evidence, rows, NEW_CODEWORDS)?;
            let figures = format!(
                "Prefix order against three flags: {}, or {} with only the words that occur 25 times",
                percent(prefix, capitals),
                percent(frequent, capitals)
            );
            Ok((change(prefix, capitals) <= -0.02, figures))
        },
    },
    Claim {
        statement: "Codewords from groups of 80, 32 and 16 beat TextFilter's four groups",
        section: "4",
        rule: "They give the smaller size, in frequency order and in prefix order",
        test: |evidence| {
            let orders = [ORDERS[0], ORDERS[1]];
            let new = on_large_text(evidence, orders, NEW_CODEWORDS)?;
            let old = on_large_text(evidence, orders, OLD_CODEWORDS)?;
            let figures = listed(&orders, [0, 1], |order| percent(new[order], old[order]));
            Ok((new[0] < old[0] && new[1] < old[1], format!("New against old: {figures}")))
        },
    },
    Claim {
        statement: "Dictionaries hurt small files",
        section: "4",
        rule: "With every word listed in prefix order, each of the four files grows",
        test: |evidence| {
            let names = ["alice29.txt", "asyoulik.txt", "lcet10.txt", "plrabn12.txt"];
            let (pairs, figures) = on_small_files(evidence, &names, ORDERS[0])?;
            Ok((pairs.iter().all(|(with, without)| with > without), figures))
        },
    },
    Claim {
        statement: "Listing only words that occur 25 times makes a dictionary pay on two small files",
        section: "4",
        rule: "asyoulik.txt and plrabn12.txt are smaller than with capitals alone, or with nothing",
        test: |evidence| {
            let names = ["asyoulik.txt", "plrabn12.txt"];
            let (pairs, figures) = on_small_files(evidence, &names, WITH_THRESHOLD)?;
            Ok((pairs.iter().all(|(with, without)| with < without), figures))
        },
    },
];

/// The rows of the paper's tables.
const PLAIN: &str = "No Pre-processing";
const THREE_FLAGS: &str = "Capital Conv.";
const TWO_FLAGS: &str = "Mod. Cap. Conv.";
const WITH_THRESHOLD: &str = "Prefix, count 25";
const ORDERS: [&str; 4] = ["Prefix", "Frequency", "Suffix", "Count * Size"];
/// The sizes of the first group of codewords.
const NEW_CODEWORDS: u32 = 80;
const OLD_CODEWORDS: u32 = 64;

/// For these rows of the paper, with `first` codewords in the first group.
fn specs<const N: usize>(of: &mut Evidence, rows: [&str; N], first: u32) -> Result<[String; N]> {
    let mixer = of.program_or(PAQ8H, QUICK_MIXER)?;
    Ok(rows.map(|row| preprocessing(row, first) + &mixer))
}

fn on_large_text<const N: usize>(of: &mut Evidence, rows: [&str; N], first: u32) -> Figures<N> {
    let (text, specs) = (of.wikipedia("enwik8")?, specs(of, rows, first)?);
    of.sizes_of(&text, &specs)
}

/// For each file, the size with the dictionary of `row`, and the least size with none.
fn on_small_files(
    evidence: &mut Evidence,
    names: &[&str],
    row: &str,
) -> Result<(Vec<(f64, f64)>, String)> {
    let files = evidence.files(names)?;
    let specs = specs(evidence, [row, PLAIN, TWO_FLAGS], NEW_CODEWORDS)?;
    let sizes = evidence.sizes(&files, &specs)?.into_iter();
    let pairs = Vec::from_iter(sizes.map(|[with, plain, capitals]| (with, plain.min(capitals))));
    let figures = listed(names, &pairs, |(with, without)| percent(*with, *without));
    Ok((pairs, format!("Against the best size with no dictionary: {figures}")))
}
