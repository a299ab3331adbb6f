//! The classic coders, against their contract and against the original programs.
#![cfg(test)]

mod formats;
mod grammars;
mod levels;
mod sizes;
mod unix;

use ltcb_testkit::Subject;

fn of_spec(spec: &str) -> Subject {
    Subject::of_spec(ltcb_classics::FAMILIES, spec)
}
