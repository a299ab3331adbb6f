//! The entropy of a model, from its stationary distribution.

use std::collections::HashSet;

use super::{SourceModel, Transition};

/// A part of the model that holds the source for more steps than this never lets it go.
const FOR_EVER: f64 = 1e100;

/// What a long output of a model costs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entropy {
    /// Bits per character: each state's entropy, weighted by `stationary`.
    pub bpc: f64,
    /// The share of time in each state, in the long run.
    pub stationary: Vec<f64>,
    /// The output does not identify the path, so its own entropy may be less than `bpc`.
    pub is_upper_bound: bool,
    /// The source can settle in one of several parts, and `bpc` is the average over outputs.
    pub is_average: bool,
}

impl SourceModel {
    /// Solved directly, so periodic and slowly mixing models are as exact as any.
    pub fn entropy(&self) -> Entropy {
        let parts = self.closed_parts();
        let mut stationary = vec![0.0; self.states.len()];
        for (chance, visits) in &parts {
            add(&mut stationary, chance / visits.iter().sum::<f64>(), visits);
        }
        let visited = || self.states.iter().zip(&stationary).filter(|(_, share)| **share > 0.0);
        let is_ambiguous = |state: &[Transition]| {
            state.iter().map(|step| step.symbol).collect::<HashSet<_>>().len() < state.len()
        };
        let bits = |state: &[Transition]| -> f64 {
            state.iter().map(|step| step.probability * step.probability.log2()).sum::<f64>().abs()
        };
        Entropy {
            bpc: visited().map(|(state, share)| share * bits(state)).sum(),
            is_upper_bound: visited().any(|(state, _)| is_ambiguous(state)),
            is_average: parts.len() > 1,
            stationary,
        }
    }

    /// For each part that the source can enter and never leave: the chance that it does, and the
    /// visits to each state in one round of it.
    ///
    /// States are taken out one by one, and the paths through each are given to those that remain.
    /// As in Grassmann, Taksar and Heyman's method nothing is subtracted, so no digits are lost.
    fn closed_parts(&self) -> Vec<(f64, Vec<f64>)> {
        let count = self.states.len();
        let mut next = vec![vec![0.0; count]; count];
        let mut visits = next.clone();
        for (from, state) in self.states.iter().enumerate() {
            visits[from][from] = 1.0;
            state.iter().for_each(|step| next[from][step.to] += step.probability);
        }
        let mut closed = Vec::new();
        for state in (0..count).filter(|state| *state != self.start) {
            let mut exits = std::mem::take(&mut next[state]);
            let stay = std::mem::take(&mut visits[state]);
            exits[state] = 0.0;
            let leaving: f64 = exits.iter().sum();
            if stay.iter().sum::<f64>() > leaving * FOR_EVER {
                closed.push((state, stay));
                continue;
            }
            for (row, row_visits) in next.iter_mut().zip(&mut visits) {
                if let Some(entering) = row.get_mut(state).map(std::mem::take).filter(|p| *p > 0.0)
                {
                    add(row, entering / leaving, &exits);
                    add(row_visits, entering / leaving, &stay);
                }
            }
        }
        let from_start = &next[self.start];
        closed.retain(|(state, _)| from_start[*state] > 0.0);
        if closed.is_empty() {
            return vec![(1.0, visits.swap_remove(self.start))];
        }
        let leaving: f64 = closed.iter().map(|(state, _)| from_start[*state]).sum();
        closed.into_iter().map(|(state, stay)| (from_start[state] / leaving, stay)).collect()
    }
}

fn add(sums: &mut [f64], weight: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}
