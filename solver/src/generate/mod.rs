//! Makes a network from a recipe: `SHAPE N SEED [l=MAX] [d=MAX] [c=LENGTH] [mirror]`.
//!
//! Integers only, so that a recipe gives the same bytes on every machine.

mod draft;
mod rng;
mod shapes;

use std::ops::RangeInclusive;
use std::{error, fmt};

use crate::network::{MAX_STATIONS, MAX_VALUE, Network};
use draft::Draft;
pub(crate) use shapes::SHAPES;

/// A recipe that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecipeError(String);

impl fmt::Display for RecipeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl error::Error for RecipeError {}

/// Follows a recipe such as `"spikes 1000 7 l=50"`: the arguments of `solver generate`.
pub fn generate(recipe: &str) -> Result<Network, RecipeError> {
    let words: Vec<&str> = recipe.split_whitespace().collect();
    let [name, n, seed, options @ ..] = &words[..] else {
        return Err(RecipeError("a recipe is SHAPE N SEED, as in \"random 1000 1\"".into()));
    };
    let shape = SHAPES.iter().find(|shape| shape.name == *name);
    let shape = shape.ok_or_else(|| {
        RecipeError(format!("there is no shape {name:?}; `solver generate --list` shows them all"))
    })?;
    let n = number("N", n, 2..=MAX_STATIONS.into())?;
    let mut draft = Draft::new(n as usize, number("SEED", seed, 0..=u64::MAX)?);

    let (mut express, mut mirror) = (None, false);
    for &option in options {
        let value = |name, text, min| number(name, text, min..=MAX_VALUE.into()).map(|v| v as i64);
        match option.split_once('=') {
            Some(("l", text)) => draft.length_scale = Some(value("l", text, 1)?),
            Some(("d", text)) => draft.spur_scale = Some(value("d", text, 0)?),
            Some(("c", text)) => express = Some(value("c", text, 1)?),
            None if option == "mirror" => mirror = true,
            _ => {
                return Err(RecipeError(format!(
                    "there is no option {option:?}; there are l=MAX, d=MAX, c=LENGTH and mirror"
                )));
            }
        }
    }

    (shape.draw)(&mut draft);
    draft.express = express.or(draft.express);
    if mirror {
        draft.mirror();
    }
    Ok(draft.finish())
}

fn number(name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64, RecipeError> {
    let value = text.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        let (min, max) = range.into_inner();
        RecipeError(format!(
            "{name} is {text:?}, but it must be a whole number from {min} to {max}"
        ))
    })
}
