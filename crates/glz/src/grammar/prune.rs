//! Drops the rules that save nothing, and puts their right-hand sides back in their places.

use std::cmp::Reverse;

use super::costs::{Costs, repeats};
use super::rules::{END, Grammar, Symbol};
use super::score::{Chain, Scoring};
use crate::entropy::log2;
use crate::options::Options;

impl Grammar {
    /// Drops each rule that is used less than twice or only renames a symbol. Given a scoring, it
    /// also drops each rule with no profit.
    pub(super) fn prune(&mut self, scoring: Option<&Scoring>) {
        let mut costs = scoring.map(|scoring| Costs::new(self, scoring));
        let mut instances = match &mut costs {
            Some(costs) => std::mem::take(&mut costs.instances),
            None => self.instances(),
        };
        // Outer rules first, since dropping one changes the counts of those inside it. A rule that
        // only renames another is as long as that one and older, so the stable sort puts it first.
        let mut order: Vec<Symbol> = self.rule_symbols().collect();
        order.sort_by_key(|rule| Reverse(self.expansions[*rule as usize].length));

        let mut dropped = vec![false; self.expansions.len()];
        for rule in order {
            let (body, count) = (self.body(rule), instances[rule as usize]);
            let has_no_profit = |(costs, scoring): (&Costs, &Scoring)| {
                chain_without_rule(body, count, &instances, costs)
                    .profit(count - 1, scoring.production_cost)
                    < 0.0
            };
            if count < 2 || body.len() < 2 || costs.as_ref().zip(scoring).is_some_and(has_no_profit)
            {
                dropped[rule as usize] = true;
                for symbol in body {
                    instances[*symbol as usize] = instances[*symbol as usize] + count - 1;
                }
            }
        }
        drop(costs);
        if dropped.contains(&true) {
            self.rebuild(&dropped, &instances);
        }
    }

    /// P_all of each rule: about how many bits it saves.
    pub fn profits(&self, options: &Options) -> Vec<(Symbol, f32)> {
        let scoring = Scoring::new(options, self);
        let costs = Costs::new(self, &scoring);
        let profit = |rule: Symbol| {
            let count = costs.instances[rule as usize];
            let chain = chain_without_rule(self.body(rule), count, &costs.instances, &costs);
            (rule, chain.profit(repeats(count), scoring.production_cost))
        };
        self.rule_symbols().map(profit).collect()
    }

    /// Renumbers the symbols that are kept, and expands the others wherever they stand.
    fn rebuild(&mut self, dropped: &[bool], instances: &[u32]) {
        let (mut kept, mut size) = (0, 2);
        let renumber = |(dropped, count): (&bool, &u32)| {
            if *dropped {
                return END;
            }
            size += *count as usize + 1;
            kept += 1;
            kept - 1
        };
        let numbers: Vec<Symbol> = dropped.iter().zip(instances).map(renumber).collect();

        let mut symbols = Vec::with_capacity(size);
        let mut stack = Vec::new();
        symbols.push(END);
        let kept_rules = self.rule_symbols().filter(|rule| !dropped[*rule as usize]);
        for sequence in [self.main()].into_iter().chain(kept_rules.map(|rule| self.body(rule))) {
            self.walk(sequence, &mut stack, |symbol| {
                let number = numbers[symbol as usize];
                if number != END {
                    symbols.push(number);
                }
                number == END
            });
            symbols.push(END);
        }
        let mut dropped = dropped.iter();
        self.expansions.retain(|_| dropped.next() == Some(&false));
        self.set_symbols(symbols);
    }
}

/// `body` as a candidate would look if its `count` instances were written out again. The first
/// symbol's leading character costs the same either way, and is left out.
fn chain_without_rule(body: &[Symbol], count: u32, instances: &[u32], costs: &Costs) -> Chain {
    let (mut symbol_bits, mut lead_bits) = (0.0, 0.0);
    for &symbol in body {
        let references = repeats(instances[symbol as usize] + count - 1);
        symbol_bits += (log_references(costs, symbol) - log2(references)).max(0.0);
    }
    for pair in body.windows(2) {
        lead_bits += costs.transition(costs.of(pair[0]).trail, costs.of(pair[1]).lead);
    }
    Chain {
        length: body.len() as u32,
        bits: symbol_bits + lead_bits,
        log_symbols: log_references(costs, body[0]),
    }
}

/// The logarithm of how many references share the leading character of `symbol`.
fn log_references(costs: &Costs, symbol: Symbol) -> f32 {
    costs.log_references[usize::from(costs.of(symbol).lead)]
}
