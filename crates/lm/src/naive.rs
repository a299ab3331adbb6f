//! The forward pass as the Llama paper has it, in 64-bit floats, to test the real one against.

use std::collections::HashMap;

use ltcb_testkit::TinyModel;

/// The logits after each of `tokens`.
pub fn logits(model: &TinyModel, tokens: &[usize]) -> Vec<Vec<f64>> {
    let tensors = model.tensors().into_iter();
    let tensors: HashMap<_, Vec<f64>> = tensors
        .map(|(name, _, numbers)| (name, numbers.into_iter().map(f64::from).collect()))
        .collect();
    let tensor = |name: &str| &tensors[&format!("{name}.weight")];
    let multiply =
        |name: &str, x: &[f64]| Vec::from_iter(tensor(name).chunks(x.len()).map(|row| dot(row, x)));
    let normalize = |name: &str, x: &[f64]| {
        let root = (dot(x, x) / x.len() as f64 + 1e-5).sqrt();
        Vec::from_iter(x.iter().zip(tensor(name)).map(|(x, gain)| x / root * gain))
    };
    let add =
        |x: &mut [f64], more: Vec<f64>| x.iter_mut().zip(more).for_each(|(x, more)| *x += more);

    let mut past = vec![Vec::new(); model.num_hidden_layers];
    let forward = |token: &usize| {
        let mut x =
            tensor("model.embed_tokens").chunks(model.hidden_size).nth(*token).unwrap().to_vec();
        for (layer, past) in past.iter_mut().enumerate() {
            let name = |part: &str| format!("model.layers.{layer}.{part}");
            let input = normalize(&name("input_layernorm"), &x);
            let [queries, keys, values] = ["q", "k", "v"]
                .map(|part| multiply(&name(&format!("self_attn.{part}_proj")), &input));
            past.push([keys, values]);
            add(&mut x, multiply(&name("self_attn.o_proj"), &attend(model, &queries, past)));

            let input = normalize(&name("post_attention_layernorm"), &x);
            let [gates, ups] =
                ["mlp.gate_proj", "mlp.up_proj"].map(|part| multiply(&name(part), &input));
            let gated = Vec::from_iter(
                gates.iter().zip(ups).map(|(gate, up)| gate / (1.0 + (-gate).exp()) * up),
            );
            add(&mut x, multiply(&name("mlp.down_proj"), &gated));
        }
        multiply(
            if model.is_like_llama_2 { "lm_head" } else { "model.embed_tokens" },
            &normalize("model.norm", &x),
        )
    };
    tokens.iter().map(forward).collect()
}

/// `past` has the keys and the values up to this position.
fn attend(model: &TinyModel, queries: &[f64], past: &[[Vec<f64>; 2]]) -> Vec<f64> {
    let (size, position) = (model.head_dim, past.len() - 1);
    let oldest = past.len().next_multiple_of(64).saturating_sub(model.max_position_embeddings);
    let head = |(index, query): (usize, &[f64])| {
        let start = index / (model.num_attention_heads / model.num_key_value_heads) * size;
        let at = |place: usize, part: usize| {
            &past[if place == oldest { 0 } else { place }][part][start..][..size]
        };
        let query = rotate(query, position);
        let weight =
            |place| (dot(&query, &rotate(at(place, 0), place)) / (size as f64).sqrt()).exp();
        let weights = Vec::from_iter((oldest..=position).map(|place| (place, weight(place))));
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        Vec::from_iter((0..size).map(|number| {
            weights
                .iter()
                .map(|(place, weight)| weight / total * at(*place, 1)[number])
                .sum::<f64>()
        }))
    };
    queries.chunks(size).enumerate().flat_map(head).collect()
}

fn rotate(x: &[f64], position: usize) -> Vec<f64> {
    let (half, mut turned) = (x.len() / 2, x.to_vec());
    for pair in 0..half {
        let (sine, cosine) =
            (position as f64 * 1000_f64.powf(-(pair as f64) / half as f64)).sin_cos();
        turned[pair] = x[pair] * cosine - x[pair + half] * sine;
        turned[pair + half] = x[pair + half] * cosine + x[pair] * sine;
    }
    turned
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
